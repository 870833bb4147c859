//! The version of the format.

use crate::shape::Kind::Count;
use crate::shape::{Key, required};

/// The version of the project format that this release reads and writes.
pub const FORMAT: u32 = 1;

pub(super) const VERSION: Key = required(
    "format",
    Count(FORMAT as u64, FORMAT as u64),
    "The version of the format: `format = 1`, on the first line.",
);
