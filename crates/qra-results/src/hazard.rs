//! Hazards and their scenarios.

use std::collections::BTreeMap;
use std::sync::Arc;

use indexmap::IndexMap;
use qra_risk::FnCurve;
use serde::Serialize;
use typed_builder::TypedBuilder;

use crate::contribution::Contribution;

/// Beyond so many scenarios, a report and a workbook give less of the detail.
pub const MANY_SCENARIOS: usize = 20_000;

/// One initiating event and all that can follow it.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Hazard {
    /// The id under which it is written.
    pub family: String,
    /// The values of its own parameters, if it is made from a row.
    pub parameters: BTreeMap<String, f64>,
    /// Its name.
    pub title: String,
    /// What the engineer says of it.
    pub description: Option<String>,
    /// The id of its tree.
    pub tree: String,
    /// How often it happens.
    pub frequency: f64,
    /// The mean years between two of them; none if it never happens.
    pub return_period: Option<f64>,
    /// The key of its frequency among the inputs; none if that comes from a hazard curve.
    pub frequency_input: Option<String>,
    /// How often it ends in failure.
    pub failure_frequency: f64,
    /// Its loss of life for each failure.
    pub mean_loss: Option<f64>,
    /// Its failures by mode, if its tree has modes.
    pub modes: Option<Modes>,
    /// The keys of the parameters that it overrides, by name.
    pub overrides: IndexMap<String, String>,
    /// Its part of the risk.
    #[serde(flatten)]
    pub risk: Contribution,
    /// Its expected loss in money, per year.
    pub economic_loss: f64,
    /// Its own F-N curve.
    pub fn_curve: FnCurve,
    /// In the order in which the branches are written.
    #[serde(serialize_with = "crate::json::scenarios")]
    pub scenarios: Vec<Scenario>,
}

/// The ways in which one hazard ends in failure.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Modes {
    /// How they are combined.
    pub rule: qra_brief::ModeRule,
    /// If they can occur together, how their losses make one. Each set of them is then among `modes`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub joint_loss: Option<qra_brief::JointLoss>,
    /// The frequency of any failure if they depend on each other wholly.
    pub lower_bound: f64,
    /// The same if they are independent.
    pub upper_bound: f64,
    /// Each mode.
    pub modes: IndexMap<String, Mode>,
}

/// One way to fail.
#[derive(Debug, Clone, Default, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Mode {
    /// Its frequency if it were the only mode.
    pub alone: f64,
    /// Its frequency under the rule.
    pub frequency: f64,
    /// Its potential loss of life.
    pub pll: f64,
    /// Its loss of life for each failure.
    pub mean_loss: Option<f64>,
}

/// One path through a tree.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Scenario {
    /// Counted from 1 within its hazard.
    pub number: usize,
    /// The answer to each question that is asked.
    pub path: IndexMap<Arc<str>, Arc<str>>,
    /// The probability of each of those answers.
    pub branches: Vec<f64>,
    /// Their product: the probability given the hazard.
    pub probability: f64,
    /// How often it happens.
    pub frequency: f64,
    /// The outcome that it matches, counted from 1.
    pub outcome: usize,
    /// The people present in the groups that the outcome names.
    pub exposed: f64,
    /// The expected number of deaths.
    pub fatalities: f64,
    /// Frequency times fatalities.
    pub pll: f64,
    /// The loss in money if it happens. JSON leaves out a loss of 0.
    #[serde(skip_serializing_if = "is_nil")]
    pub economic_loss: f64,
}

/// A scenario that carries much of the risk.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Driver {
    /// The id of its hazard.
    pub hazard: String,
    /// The scenario.
    #[serde(flatten)]
    pub scenario: Scenario,
    /// Its share of the total.
    pub share: f64,
}

fn is_nil(loss: &f64) -> bool {
    *loss == 0.0
}

/// The potential loss of life, with and without that which the events would cause if nothing failed.
#[derive(Debug, Clone, Copy, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Increment {
    /// What failure adds. It is the `pll` that is judged.
    pub incremental: f64,
    /// What would be lost anyway.
    pub background: f64,
    /// The two together.
    pub total: f64,
}
