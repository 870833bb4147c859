//! Measures of risk to life, and the criteria that judge them.
//!
//! ```
//! use qra_risk::{FnCurve, Line, Loss, Region, SocietalCriterion, potential_loss_of_life};
//! use qra_stats::Frequency;
//!
//! let losses = [
//!     Loss { frequency: Frequency::per_year(1e-4)?, fatalities: 2.0 },
//!     Loss { frequency: Frequency::per_year(1e-6)?, fatalities: 50.0 },
//! ];
//! assert!((potential_loss_of_life(losses) / 2.5e-4 - 1.0).abs() < 1e-12);
//!
//! let criterion = SocietalCriterion::below(Line::through(1.0, 1e-3, -1.0)?);
//! let verdict = criterion.judge(FnCurve::new(losses).points());
//! assert_eq!(verdict.region, Region::Alarp);
//! assert_eq!(verdict.governing.map(|point| point.n), Some(2.0));
//! # Ok::<(), qra_stats::OutOfRange>(())
//! ```

mod cost_benefit;
mod criterion;
mod event_deaths;
mod fatality_count;
mod fn_curve;
mod information;
mod matrix;
mod programme;

pub use cost_benefit::{Benefit, Justification, capital_recovery_factor};
pub use criterion::{
    IndividualCriterion, Line, NEGLIGIBLE_FREQUENCY, Region, SocietalCriterion, SocietalVerdict,
};
pub use event_deaths::{EventDeaths, EventTotal};
pub use fatality_count::{FatalityCount, MAX_COUNTED_PEOPLE};
pub use fn_curve::{FnCurve, FnPoint, Loss, potential_loss_of_life};
pub use information::Decision;
pub use matrix::{Band, Rating, RiskMatrix};
pub use programme::{Choice, Choices, Optimum};
