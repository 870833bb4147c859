//! The brief of an assessment: the site, the criteria, how costs are weighed, and the methods asked for.
//!
//! The model reads these, and the results repeat them. They are apart from both, so that neither knows the
//! other.

mod basis;
mod correlation;
mod criterion;
mod economics;
mod header;
mod method;
mod portfolio;
mod property;

pub use basis::{DeathBasis, FixedBasis, InputBasis, Shortcuts};
pub use correlation::{Correlation, read_correlations};
pub use criterion::{Chart, Criterion, RegionWords, read_criterion};
pub use economics::{Economics, read_economics};
pub use header::{Counting, Header, read_header};
pub use method::{JointLoss, Method, ModeRule};
pub use portfolio::{PortfolioBrief, ProgrammeRule, read_portfolio_brief};
pub use property::{PropertyCriterion, RiskClass, read_property};
