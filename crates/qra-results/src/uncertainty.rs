//! How sure the result is, and what drives it.

use std::collections::BTreeMap;

use qra_risk::{FnPoint, Region};
use serde::Serialize;
use typed_builder::TypedBuilder;

/// The spread of the results over samples of the uncertain inputs.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Uncertainty {
    /// How many Latin hypercube samples there were.
    pub samples: usize,
    /// Their seed.
    pub seed: u64,
    /// The rank correlations that they were given.
    pub correlations: Vec<qra_brief::Correlation>,
    /// The potential loss of life.
    pub pll: Summary,
    /// The frequency of any failure.
    pub failure_frequency: Summary,
    /// The expected loss in money.
    pub economic_loss: Summary,
    /// Each individual risk.
    pub individual_risk: BTreeMap<String, Summary>,
    /// Each fault tree's top event.
    pub fault_trees: BTreeMap<String, Summary>,
    /// The probability of each limit state and each stability analysis that depends on no load and no hazard.
    pub limit_states: BTreeMap<String, Summary>,
    /// The frequency of N or more deaths, at some values of N.
    pub fn_band: Vec<BandPoint>,
    /// Whether those are all the values that N takes, so that the band is level between them.
    pub fn_band_is_exact: bool,
    /// The first few hundred samples as points on an f-N chart.
    pub cloud: Vec<FnPoint>,
    /// How often the samples cross each limit.
    pub exceedance: Exceedance,
    /// The result that the sensitivities are of: `pll`, or else the id of a fault tree or a limit state.
    pub measure: String,
    /// Its point estimate.
    pub measure_value: f64,
    /// Each uncertain input, with the greatest effect first.
    pub sensitivity: Vec<Sensitivity>,
    /// What is worth finding out.
    pub information: crate::information::Information,
}

/// The distribution of one result.
#[derive(Debug, Clone, Copy, Default, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Summary {
    /// Its mean.
    pub mean: f64,
    /// Its standard deviation.
    pub sd: f64,
    /// Its 5th percentile.
    pub p5: f64,
    /// Its median.
    pub p50: f64,
    /// Its 95th percentile.
    pub p95: f64,
    /// The standard error of the mean for plain random samples. That of a Latin hypercube is smaller.
    pub standard_error: f64,
    /// The same for the three percentiles.
    pub percentile_errors: [f64; 3],
}

/// The F-N curve's spread at one N.
#[derive(Debug, Clone, Copy, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct BandPoint {
    /// The number of deaths.
    pub n: f64,
    /// The mean of F.
    pub mean: f64,
    /// Its 5th percentile.
    pub p5: f64,
    /// Its median.
    pub p50: f64,
    /// Its 95th percentile.
    pub p95: f64,
}

/// Shares of the samples. A limit that the criteria do not have is none.
#[derive(Debug, Clone, Default, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Exceedance {
    /// Those above the upper line or beyond the largest tolerable loss.
    pub upper_line: Option<f64>,
    /// Those that are not wholly in the broadly acceptable region.
    pub lower_line: Option<f64>,
    /// Those above the limit on each individual risk.
    pub individual: BTreeMap<String, f64>,
    /// Those with each overall verdict, which is the graver of those with expected and with whole deaths.
    pub regions: BTreeMap<Region, f64>,
}

/// What one uncertain input does to the result.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Sensitivity {
    /// Its key among the inputs.
    pub input: String,
    /// Its name.
    pub name: String,
    /// Its point estimate, unless that differs by path or by hazard.
    pub value: Option<f64>,
    /// Its 5th and 95th percentiles.
    pub range: [f64; 2],
    /// The result at each of those, with all else at its point estimate.
    pub results: [f64; 2],
    /// Spearman's correlation of the input with the result over the samples.
    pub rank_correlation: f64,
    /// Whether a switching value was looked for.
    pub searched: bool,
    /// The nearest lower value at which the verdict changes.
    pub switch_below: Option<Switch>,
    /// The nearest higher one.
    pub switch_above: Option<Switch>,
}

/// A switching value.
#[derive(Debug, Clone, Copy, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Switch {
    /// The input's value.
    pub value: f64,
    /// The verdict beyond it.
    pub region: Region,
}
