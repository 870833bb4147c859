//! Many slopes: the ranking, its totals and the works programme.
//!
//! How one slope is assessed is left to a [`SlopeAssessor`].

mod assessed;
mod programme;
mod ranking;
mod totals;

pub use assessed::{Assessed, SlopeAssessor};
pub use ranking::rank;
