//! The parts of fault trees.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use qra_fault_tree::{CcfModel, Gate};
use qra_format::Quantity;
use qra_source::Place;

/// All the fault trees of a project. They share their events, and may share gates.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Logic {
    /// Sorted by name. A gate's inputs count them in this order, house events too.
    pub events: IndexMap<String, Event>,
    /// The gates.
    pub gates: Vec<Gate>,
    /// What is said of each gate.
    pub gate_names: Vec<GateName>,
    /// The common-cause groups.
    pub common_cause: BTreeMap<String, CcfGroup>,
    /// The trees.
    pub trees: BTreeMap<String, FaultTree>,
    /// The parameters that the deviates of Open-PSA files become.
    pub parameters: BTreeMap<String, Quantity>,
}

/// An event that no gate explains.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Event {
    /// What it is.
    pub label: Option<String>,
    /// How likely it is.
    pub kind: EventKind,
    /// Whether its causes could be worked out, but are not.
    pub undeveloped: bool,
    /// Where it is defined.
    pub place: Place,
}

/// Where an event's probability comes from.
#[derive(Debug, Clone)]
pub enum EventKind {
    /// Its own.
    Basic(Box<Quantity>),
    /// It is known to occur, or known not to.
    House(bool),
    /// From the common-cause group with this id.
    Member(String),
}

/// A gate's name and label.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct GateName {
    /// For a formula nested in an Open-PSA gate, that gate's name and a number.
    pub name: String,
    /// What it is.
    pub label: Option<String>,
    /// Where it is defined.
    pub place: Place,
}

/// Like events that can occur together.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CcfGroup {
    /// Its name in the report.
    pub title: String,
    /// Its model.
    pub model: CcfModel,
    /// The names of its members.
    pub members: Vec<String>,
    /// Each member's total probability.
    pub probability: Quantity,
    /// The model's factors.
    pub factors: Vec<Quantity>,
    /// Where it is defined.
    pub place: Place,
}

/// One top event.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FaultTree {
    /// Its name in the report.
    pub title: String,
    /// A few sentences on it.
    pub description: Option<String>,
    /// Its top gate; none if the logic has errors.
    pub top: Option<usize>,
    /// Whether its probability is one person's risk per year.
    pub individual_risk: bool,
    /// Where it is defined.
    pub place: Place,
}
