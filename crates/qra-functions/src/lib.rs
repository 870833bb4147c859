//! The method crates as functions that a project's expressions can call.
//!
//! The catalogue has one [`Entry`] for each built-in function: its name, its typed arguments with their
//! units, its equation, source and range, and its spreadsheet formula. The other modules make functions of
//! what a project defines for itself: distributions, curves, limit states and sections.

mod about;
mod catalogue;
pub mod curve;
mod entry;
pub mod language;
pub mod law;
pub mod limit_state;
pub mod load_profile;
mod manual;
mod memo;
mod parameter;
pub mod section;
pub mod slips;
mod worked;

pub use about::{About, Argument, Equation, Explained, Spreadsheet, Status};
pub use catalogue::building::COLLAPSE_MEAN;
pub use catalogue::exposure::flood_rates;
pub use catalogue::stability::{GRAVITY_CRACK_FAILS, GRAVITY_SECTION, GRAVITY_SLIDING_ONLY};
pub use catalogue::{equations, find};
pub use entry::Entry;
pub use manual::manual;
