//! Limit states, and their solutions.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use qra_stats::Histogram;
use serde::Serialize;
use typed_builder::TypedBuilder;

use crate::derivation::Spread;
use crate::json::extended;

/// A limit state.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct LimitState {
    /// Its name.
    pub title: String,
    /// Where it comes from.
    pub source: Option<String>,
    /// Its method; none where another program's results are used.
    pub method: Option<qra_brief::Method>,
    /// Its expression.
    pub expression: Option<String>,
    /// The value below which it fails: 0 for a margin, 1 for a factor of safety.
    pub threshold: f64,
    /// Its random variables.
    pub variables: BTreeMap<String, Variable>,
    /// Between those.
    pub correlations: Vec<qra_brief::Correlation>,
    /// Whether any risk rests on it.
    pub used: bool,
    /// Its result where it depends on no load and no hazard.
    #[serde(flatten)]
    pub general: Option<Reliability>,
    /// Its results for each load range, and for each hazard that changes it.
    pub cases: Vec<Reliability>,
}

/// A random variable of a limit state.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Variable {
    /// What it is.
    pub label: Option<String>,
    /// Its unit.
    pub unit: Option<String>,
    /// Where it comes from.
    pub source: Option<String>,
    /// Its distribution, in the first case.
    pub distribution: Option<Spread>,
}

/// One solution of a limit state.
#[derive(Debug, Clone, Default, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Reliability {
    /// The hazard whose parameters it has.
    pub hazard: Option<String>,
    /// Its load range.
    pub load: Option<String>,
    /// The probability of failure.
    pub probability: f64,
    /// The reliability index.
    #[serde(serialize_with = "extended")]
    pub beta: f64,
    /// The standard error of a sampled probability.
    pub standard_error: Option<f64>,
    /// How many samples the first method had.
    pub samples: Option<usize>,
    /// How many of them failed.
    pub failures: Option<usize>,
    /// The probability that the project sets beside it.
    pub compare_with: Option<f64>,
    /// The most likely values at failure; empty if they could not be found.
    pub design_point: IndexMap<String, f64>,
    /// Each variable's rank correlation with the margin.
    pub sensitivities: IndexMap<String, f64>,
    /// The mean and standard deviation of the margin or the factor of safety.
    pub moments: Option<(f64, f64)>,
    /// Its shape.
    pub histogram: Option<Histogram>,
    /// What a second method gives. Another program's results have none, unless no sample of them fails.
    pub check: Option<Check>,
}

/// A probability of failure beside its check.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Check {
    /// What the first method gives; none if it gives nothing, or only a bound.
    pub first: Option<f64>,
    /// What the check gives.
    pub probability: f64,
    /// Its standard error.
    pub standard_error: Option<f64>,
    /// `monte_carlo`, `mixture`, `subset_simulation`, `search` if no failure was found, or `fitted_normal`.
    pub method: &'static str,
    /// What became of the first value: `confirmed`, `replaced` or `kept`.
    pub standing: &'static str,
}
