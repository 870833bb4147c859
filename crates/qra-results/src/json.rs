//! How results are written as JSON.

use qra_source::Diagnostics;
use serde::{Serialize, Serializer};

/// Any of the results as JSON.
pub fn to_json(results: &impl Serialize) -> String {
    // Every key here is a text or a number, and no `Serialize` fails.
    serde_json::to_string_pretty(results).unwrap_or_default() + "\n"
}

/// Sorted, so that the order of tables in the file does not show.
pub(crate) fn sentences<S: Serializer>(warnings: &Diagnostics, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(
        warnings.iter().map(|warning| &warning.message).collect::<std::collections::BTreeSet<_>>(),
    )
}

/// JSON has no infinity. The text that stands for it is the one that JavaScript and Python read as such.
pub(crate) fn extended<S: Serializer>(value: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    match *value {
        f64::INFINITY => serializer.serialize_str("Infinity"),
        f64::NEG_INFINITY => serializer.serialize_str("-Infinity"),
        value if value.is_nan() => serializer.serialize_none(),
        value => serializer.serialize_f64(value),
    }
}
