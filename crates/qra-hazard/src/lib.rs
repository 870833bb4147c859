//! How often a hazard occurs: from records, from hazard curves, and from the mechanics of failure.
//!
//! ```
//! use qra_hazard::{LimitState, Variable};
//! use qra_stats::Distribution;
//!
//! let variables = vec![
//!     Variable::new("resistance", Distribution::normal(200.0, 30.0)?),
//!     Variable::new("load", Distribution::normal(100.0, 40.0)?),
//! ];
//! let wedge = LimitState::new(variables, &[], |x: &[f64]| x[0] - x[1])?;
//! assert!((wedge.form()?.beta / 2.0 - 1.0).abs() < 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
mod curve;
pub mod extreme_value;
mod form;
mod fragility;
mod limit_state;
mod percentile_curve;
pub mod recurrence;
mod relation;
pub mod run_out;
mod sampling;
mod scores;
pub mod stability;
mod within_range;

pub use check::{AGREEMENT, Check, CheckMethod, Precision, Standing};
pub use curve::{HazardCurve, LoadRange};
pub use form::DesignPoint;
pub use fragility::{FailureFrequency, Fragility};
pub use limit_state::{LimitState, Margin, ReliabilityError, Variable};
pub use percentile_curve::PercentileCurve;
pub use relation::{CurveError, Interpolation, Relation, Trend};
pub use sampling::{Estimate, Pilot};
pub use within_range::{Held, LossColumns, RangeIntegral, Slices};
