//! Many slopes: the ranking, its totals, the events that they share, and the works programme.
//!
//! How one slope is assessed is left to a [`SlopeAssessor`].

mod assessed;
mod batches;
mod event;
mod programme;
mod ranking;
mod schedule;
mod shared;
mod sums;
mod terms;
mod totals;

pub use assessed::{Assessed, Candidate, EmptyCell, SlopeAssessor};
pub use event::{Answers, Given, InEvent, InRange};
pub use ranking::rank;
pub use sums::Sums;
