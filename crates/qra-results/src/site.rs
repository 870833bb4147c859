//! The results of one site.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use qra_brief::{Criterion, Header};
use qra_risk::{FnCurve, FnPoint};
use qra_source::Diagnostics;
use serde::Serialize;
use typed_builder::TypedBuilder;

use crate::contribution::{Answers, Breakdown, Contribution, Group};
use crate::derivation::{Curve, Derivation, Equation, Flood, Section, Status};
use crate::hazard::{Driver, Hazard};
use crate::input::{Input, Tree};
use crate::json::{sentences, to_json};
use crate::limit_state::LimitState;
use crate::logic::{FaultTree, Logic};
use crate::option::Appraisal;
use crate::place::{Inventory, Parts};
use crate::uncertainty::Uncertainty;
use crate::verdict::Verdict;

/// The results of one project.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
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
    /// Where a tree gives the deaths without failure.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub increment: Option<crate::hazard::Increment>,
    /// The frequency of any failure.
    pub failure_frequency: f64,
    /// The frequency of N or more deaths, at the point estimates. The verdict has the curve that it rests on.
    pub fn_curve: FnCurve,
    /// The frequency of any failure against the mean loss in one; none if nothing fails.
    pub mean_loss: Option<FnPoint>,
    /// The part of the loss of life from scenarios with an expected loss below one, which an F-N chart cannot
    /// show.
    pub pll_below_one: Contribution,
    /// The risk to one member of each group that is exposed all year.
    pub individual_risk: BTreeMap<String, f64>,
    /// Where the risk lies.
    #[serde(flatten)]
    pub parts: Parts,
    /// The tables whose rows are hazards or groups.
    pub tables: IndexMap<String, Inventory>,
    /// What risk to property is judged against.
    pub property: Option<qra_brief::PropertyCriterion>,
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
    /// The equations that those name.
    #[serde(skip)]
    pub equations: Vec<Equation>,
    /// The hazard curves.
    pub curves: BTreeMap<String, Curve>,
    /// The fragility curves.
    pub fragilities: BTreeMap<String, Curve>,
    /// The limit states.
    pub limit_states: BTreeMap<String, LimitState>,
    /// The stability analyses.
    pub stability: BTreeMap<String, crate::stability::Stability>,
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
    pub economics: qra_brief::Economics,
    /// Every input, by its dotted path in the project file.
    pub inputs: BTreeMap<String, Input>,
    /// The trees in use, as they are written.
    pub trees: BTreeMap<String, Tree>,
    /// The ids in each table as the project lists them. It is no result, so it is not in JSON.
    #[serde(skip)]
    pub order: BTreeMap<&'static str, Vec<String>>,
    /// What the reader must know. In JSON they are sentences, without their places.
    #[serde(serialize_with = "sentences")]
    pub warnings: Diagnostics,
}

impl Results {
    /// The text of `results.json`.
    pub fn to_json(&self) -> String {
        to_json(self)
    }

    /// Whether it has more than [`MANY_SCENARIOS`](crate::MANY_SCENARIOS) in all.
    pub fn has_many_scenarios(&self) -> bool {
        self.hazards.values().map(|it| it.scenarios.len()).sum::<usize>() > crate::MANY_SCENARIOS
    }

    /// The entries of one of its tables, whose name is `table`, in their author's order.
    pub fn in_order<'r, T>(&self, table: &str, entries: &'r BTreeMap<String, T>) -> IndexMap<&'r str, &'r T> {
        let listed = self.order.get(table).into_iter().flatten().filter_map(|id| entries.get_key_value(id));
        listed.chain(entries).map(|(id, entry)| (id.as_str(), entry)).collect()
    }

    /// What rests on numbers that were not compared with their publication, by the names under which a project
    /// confirms them: `criteria`, `matrix`, `floods`, and those of functions.
    pub fn to_confirm(&self) -> Vec<&'static str> {
        let criteria = self.criteria.iter().filter(|it| it.is_doubtful()).map(|_| "criteria");
        let functions = self
            .derivations
            .iter()
            .filter(|(_, it)| matches!(it.status, Status::Unchecked | Status::SecondHand));
        criteria
            .chain(
                self.property
                    .iter()
                    .filter(|it| matches!(&*it.status, "unchecked" | "second-hand"))
                    .map(|_| "matrix"),
            )
            .chain((!self.floods.is_empty()).then_some("floods"))
            .chain(functions.map(|(&name, _)| name))
            .collect()
    }

    /// The hazards with the greatest risk first.
    pub fn ranked_hazards(&self) -> Vec<(&String, &Hazard)> {
        let mut hazards: Vec<_> = self.hazards.iter().collect();
        hazards.sort_by(|(_, a), (_, b)| b.risk.pll.total_cmp(&a.risk.pll));
        hazards
    }
}
