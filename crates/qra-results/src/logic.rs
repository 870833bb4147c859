//! Fault trees.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};
use typed_builder::TypedBuilder;

use crate::json::{extended, sentences};

/// One top event.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct FaultTree {
    /// Its name.
    pub title: String,
    /// What the engineer says of it.
    pub description: Option<String>,
    /// Its top gate, as a place in [`Logic::gates`].
    pub top: usize,
    /// Its exact probability; or an upper bound, if it has a lower one.
    pub probability: f64,
    /// Only for a tree that is too large to solve exactly.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<f64>,
    /// False if a NOT or XOR gate may let an event prevent the top.
    pub coherent: bool,
    /// What follows from its minimal cut sets; none if they were not asked for, or are too many to find.
    #[serde(flatten)]
    pub cuts: Option<Cuts>,
    /// Each event's importance; empty if it was not asked for.
    pub importance: BTreeMap<String, Importance>,
}

/// The minimal cut sets of a tree.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Cuts {
    /// The sum of their probabilities.
    #[serde(serialize_with = "extended")]
    pub rare_event: f64,
    /// The min-cut upper bound.
    pub min_cut_upper_bound: f64,
    /// How many there are.
    #[serde(serialize_with = "count")]
    pub cut_set_count: f64,
    /// The most probable, in falling order.
    pub cut_sets: Vec<CutSet>,
}

/// One minimal cut set.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct CutSet {
    /// Its events. `[A B]` is the common-cause failure of A and B.
    pub events: Vec<String>,
    /// The product of their probabilities.
    pub probability: f64,
    /// Its share of the sum over all sets.
    pub share: f64,
}

/// The measures of one event. In JSON an infinite one is the text `Infinity`, and an undefined one is null.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Importance {
    /// The event's own probability.
    pub probability: f64,
    /// The probability of the top with the event, less that without it.
    pub birnbaum: f64,
    /// The share of the top's probability that would go if the event could not occur.
    #[serde(serialize_with = "extended")]
    pub fussell_vesely: f64,
    /// The factor by which the top's probability would rise if the event were certain.
    #[serde(serialize_with = "extended")]
    pub risk_achievement_worth: f64,
    /// The factor by which it would fall if the event could not occur.
    #[serde(serialize_with = "extended")]
    pub risk_reduction_worth: f64,
}

/// The gates and events of all the trees.
#[derive(Debug, Clone, Default, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Logic {
    /// The gates.
    pub gates: Vec<Gate>,
    /// The events, by name.
    pub events: BTreeMap<String, Event>,
    /// The common-cause groups.
    pub common_cause: BTreeMap<String, CommonCause>,
}

/// One gate.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Gate {
    /// Its name, which a gate of another tree may have too.
    pub name: String,
    /// What it is.
    pub label: Option<String>,
    /// Its logic.
    #[serde(serialize_with = "connective")]
    pub connective: qra_fault_tree::Connective,
    /// Its inputs.
    pub inputs: Vec<GateInput>,
}

/// What feeds a gate.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
pub enum GateInput {
    /// A place in [`Logic::gates`].
    Gate(usize),
    /// The name of an event.
    Event(String),
    /// True or false.
    Constant(bool),
}

/// One event.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Event {
    /// What it is.
    pub label: Option<String>,
    /// Its probability; for a member of a common-cause group, the total.
    pub probability: f64,
    /// The key of that probability among the inputs; none for a house event.
    pub input: Option<String>,
    /// Whether its causes are left unexplained.
    pub undeveloped: bool,
    /// The id of its common-cause group.
    pub common_cause: Option<String>,
}

/// One common-cause group.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct CommonCause {
    /// Its name.
    pub title: String,
    /// Its model.
    #[serde(serialize_with = "model")]
    pub model: qra_fault_tree::CcfModel,
    /// Its members.
    pub members: Vec<String>,
    /// Each member's total probability.
    pub probability: f64,
    /// The model's factors.
    pub factors: Vec<f64>,
    /// The probability of one event that takes a given number of members, by that number.
    pub events: BTreeMap<usize, f64>,
}

fn count<S: Serializer>(value: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    if *value <= 2f64.powi(53) {
        serializer.serialize_u64(*value as u64)
    } else {
        extended(value, serializer)
    }
}

fn connective<S: Serializer>(
    connective: &qra_fault_tree::Connective,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    use qra_fault_tree::Connective::{And, AtLeast, Not, Or, Xor};
    match connective {
        And => serializer.serialize_str("and"),
        Or => serializer.serialize_str("or"),
        Xor => serializer.serialize_str("xor"),
        Not => serializer.serialize_str("not"),
        AtLeast(k) => serializer.collect_map([("at_least", k)]),
    }
}

fn model<S: Serializer>(model: &qra_fault_tree::CcfModel, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(match model {
        qra_fault_tree::CcfModel::Beta => "beta",
        qra_fault_tree::CcfModel::MultipleGreekLetter => "mgl",
        qra_fault_tree::CcfModel::Alpha => "alpha",
    })
}

/// What `qra fault-tree` gives.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct FaultTrees {
    /// The version of this format.
    pub format: u32,
    /// Each top event.
    pub fault_trees: BTreeMap<String, FaultTree>,
    /// The gates and events. They are left out of the JSON, whose reader has the files.
    #[serde(skip)]
    pub logic: Logic,
    /// What the reader must know.
    #[serde(serialize_with = "sentences")]
    pub warnings: qra_source::Diagnostics,
}
