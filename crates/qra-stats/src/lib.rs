//! Numbers with a meaning: probabilities and frequencies, distributions, and seeded sampling.
//!
//! ```
//! use qra_stats::{Distribution, Frequency, Probability, scientific};
//!
//! let failures = Frequency::per_year(1.0 / 31.0)? * Probability::new(2.09e-3)?;
//! assert_eq!(scientific(failures.get()), "6.74 × 10⁻⁵");
//!
//! let friction = Distribution::triangular(0.84, 1.0, 1.19)?;
//! assert!((friction.mean() / 1.01 - 1.0).abs() < 1e-12);
//! # Ok::<(), qra_stats::OutOfRange>(())
//! ```

mod correlation;
mod distribution;
mod field;
mod measure;
pub mod normal;
mod notation;
mod quantile;
mod quantile_table;
mod rank;
mod sample;
mod sieve;
pub mod sobol;
mod stream;
mod tails;
#[doc(hidden)]
pub mod vector;

pub use correlation::{Correlation, ImpossibleCorrelation};
pub use distribution::Distribution;
pub use field::Field;
pub use measure::{Frequency, OutOfRange, Probability, require};
pub use notation::{
    as_given, brief, deaths, factor_of_safety, percent, plain, power_of_ten, scientific, significant, times,
};
pub use rank::{rank_correlation_with, ranks};
pub use sample::{Histogram, mean_and_deviation, pearson};
pub use sieve::{Sieve, percentiles};
pub use stream::Stream;
