//! What a PDF carries so that it can be checked: its inputs, its results, and a manifest of both.
//!
//! A [`Record`] is an assessment whole, in memory. It can be recomputed, or set beside another.

mod attachments;
mod compare;
mod diff;
mod hash;
mod headlines;
mod inputs;
mod json;
mod manifest;
mod record;
mod register_diff;
mod verify;

pub use compare::{Change, TOLERANCE};
pub use diff::{Diff, diff};
pub use hash::{digest, sha256};
pub use manifest::{Carried, Enclosure, FIRM, RESULTS};
pub use qra_readback::{Reading, Wording};
pub use record::{Kind, Record};
pub use register_diff::{ColumnChange, SlopeChange, Standing};
pub use verify::Verification;
