//! One state of a site against its criteria.
//!
//! The risk is judged on every basis that the project leaves open, and the gravest region is the verdict.
//! Whatever could not be judged is named beside it.

mod findings;
mod gaps;
mod limit_states;
mod loads;
mod property;
mod shortcuts;
mod slips;
mod stability;
mod verdict;

pub use findings::{Findings, findings};
pub use verdict::{Mean, Risk, bases_judged, judge, overall_region, point_risk, tail_from};
