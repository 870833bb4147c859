//! How the crates that find results make them.

/// A result, written as a struct literal.
///
/// Results are `non_exhaustive`, so that a release can add to them, and no other crate may write their
/// literals. This calls their builders, which still refuse to compile if a field is left out.
#[doc(hidden)]
#[macro_export]
macro_rules! record {
    ($($path:ident)::+ { $($field:ident $(: $value:expr)?),* $(,)? }) => {
        $($path)::+::builder()$(.$field($crate::record!(@value $field $($value)?)))*.build()
    };
    (@value $field:ident $value:expr) => {
        $value
    };
    (@value $field:ident) => {
        $field
    };
}
