//! Which release's rules a table is read by.

/// The rules of reading.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rules {
    /// This release's.
    #[default]
    Current,
    /// Those before 0.3.0, which misread some files. They serve only to recompute a report of that time.
    Earlier,
}

impl Rules {
    /// Whether they are this release's.
    pub fn are_current(self) -> bool {
        self == Self::Current
    }
}
