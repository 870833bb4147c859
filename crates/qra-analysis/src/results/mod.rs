//! Everything that a report may print. `results.json` is this, in full precision.
//!
//! Frequencies and risks are per year. A `share` is a fraction of the total potential loss of life.

mod calculation;
mod decision;
mod derivation;
mod hazard;
mod input;
mod logic;
mod portfolio;
mod verdict;

use std::collections::BTreeMap;

use indexmap::IndexMap;
use qra_model::{Criterion, Diagnostics, Header};
use qra_risk::{FnCurve, FnPoint};
use serde::{Serialize, Serializer};

pub use calculation::{CalculatedHazard, CalculatedScenario, Calculation, Piece, Step, StepKind};
pub use decision::{
    Appraisal, BandPoint, Exceedance, OptionUncertainty, Sensitivity, Summary, Switch, Uncertainty,
};
pub use derivation::{
    Argument, Check, Curve, Derivation, Flood, FloodRow, LimitState, Reliability, Section, SectionGeometry,
    Spread, Status, Variable,
};
pub use hazard::{Driver, Hazard, Mode, Modes, Scenario};
pub use input::{Case, Input, Outcome, Question, Tree};
pub use logic::{
    CommonCause, CutSet, Cuts, Event, FaultTree, FaultTrees, Gate, GateInput, Importance, Logic,
};
pub use portfolio::{
    DefaultedCell, ModelUse, PortfolioResults, Programme, RankedSlope, Total, Unassessed, VerdictCount, Work,
};
pub use verdict::{Basis, Finding, Individual, Shortcuts, Societal, Verdict};

/// The results of one project.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Results {
    /// The version of this format.
    pub format: u32,
    /// What was assessed.
    pub project: Header,
    /// The value of each parameter.
    pub parameters: BTreeMap<String, f64>,
    /// The potential loss of life.
    pub pll: f64,
    /// The frequency of any failure.
    pub failure_frequency: f64,
    /// The frequency of N or more deaths, at the point estimates. The verdict has the curve that it rests on.
    pub fn_curve: FnCurve,
    /// The frequency of any failure against the mean loss in one; none if nothing fails.
    pub mean_loss: Option<FnPoint>,
    /// The part of the loss of life from scenarios with an expected loss below one, which an F-N chart cannot show.
    pub pll_below_one: Contribution,
    /// The risk to one member of each group that is exposed all year.
    pub individual_risk: BTreeMap<String, f64>,
    /// How the risk compares with the criteria.
    pub verdict: Verdict,
    /// The criteria.
    pub criteria: Option<Criterion>,
    /// Each hazard, with its scenarios.
    pub hazards: BTreeMap<String, Hazard>,
    /// The risk by group.
    pub groups: BTreeMap<String, Group>,
    /// The risk by the answer to each question.
    pub questions: IndexMap<String, Answers>,
    /// The risk under each condition that the project names.
    pub breakdowns: BTreeMap<String, Breakdown>,
    /// The scenarios that carry the most risk, largest first.
    pub drivers: Vec<Driver>,
    /// Each top event.
    pub fault_trees: BTreeMap<String, FaultTree>,
    /// The gates and events of the fault trees.
    pub logic: Logic,
    /// Each library function in use.
    pub derivations: BTreeMap<&'static str, Derivation>,
    /// The hazard curves.
    pub curves: BTreeMap<String, Curve>,
    /// The fragility curves.
    pub fragilities: BTreeMap<String, Curve>,
    /// The limit states.
    pub limit_states: BTreeMap<String, LimitState>,
    /// The floods.
    pub floods: BTreeMap<String, Flood>,
    /// The sections.
    pub sections: BTreeMap<String, Section>,
    /// The expected loss in money, per year.
    pub economic_loss: f64,
    /// The spread of the results, if anything is uncertain.
    pub uncertainty: Option<Uncertainty>,
    /// Each option.
    pub options: BTreeMap<String, Appraisal>,
    /// How their costs are weighed.
    pub economics: qra_model::Economics,
    /// Every input, by its dotted path in the project file.
    pub inputs: BTreeMap<String, Input>,
    /// The trees in use, as they are written.
    pub trees: BTreeMap<String, Tree>,
    /// What the reader must know. In JSON they are sentences, without their places.
    #[serde(serialize_with = "sentences")]
    pub warnings: Diagnostics,
}

/// A part of the risk.
#[derive(Debug, Clone, Copy, Default, Serialize)]
#[non_exhaustive]
pub struct Contribution {
    /// Its potential loss of life.
    pub pll: f64,
    /// Its share of the total; 0 if there is no risk.
    pub share: f64,
}

/// The risk to one group.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Group {
    /// Its name.
    pub title: String,
    /// The key of its number of people in [`Results::inputs`].
    pub people: String,
    /// The key of its presence, if it has one.
    pub presence: Option<String>,
    /// Its part of the risk.
    #[serde(flatten)]
    pub risk: Contribution,
}

/// The risk by the answer to one question, over every tree that asks it.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Answers {
    /// The question.
    pub title: String,
    /// Each answer's part of the risk.
    pub answers: IndexMap<String, Contribution>,
}

/// The risk under one condition.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Breakdown {
    /// Its name.
    pub title: String,
    /// The condition.
    pub when: String,
    /// How often it comes about.
    pub frequency: f64,
    /// Its part of the risk.
    #[serde(flatten)]
    pub risk: Contribution,
    /// Its potential loss of life from each hazard.
    pub hazards: BTreeMap<String, f64>,
}

/// Any of the results as JSON.
pub fn to_json(results: &impl Serialize) -> String {
    // Every key here is a text or a number, and no `Serialize` fails.
    serde_json::to_string_pretty(results).unwrap_or_default() + "\n"
}

impl Results {
    /// The text of `results.json`.
    pub fn to_json(&self) -> String {
        to_json(self)
    }

    /// The hazards with the greatest risk first.
    pub fn ranked_hazards(&self) -> Vec<(&String, &Hazard)> {
        let mut hazards: Vec<_> = self.hazards.iter().collect();
        hazards.sort_by(|a, b| b.1.risk.pll.total_cmp(&a.1.risk.pll));
        hazards
    }
}

impl Contribution {
    pub(crate) fn new(pll: f64, total: f64) -> Self {
        Self { pll, share: if total > 0.0 { pll / total } else { 0.0 } }
    }
}

/// Sorted, so that the order of tables in the file does not show.
pub(crate) fn sentences<S: Serializer>(warnings: &Diagnostics, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(
        warnings.iter().map(|warning| &warning.message).collect::<std::collections::BTreeSet<_>>(),
    )
}
