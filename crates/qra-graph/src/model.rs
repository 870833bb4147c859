//! A compiled project.

use std::collections::BTreeMap;
use std::sync::Arc;

use qra_expr::{ExprKind, FunctionId, Graph, Node, Op, Slot};
use qra_functions::curve::{CurveKind, Recipe};
use qra_functions::law::Law;
use qra_functions::limit_state::{Correlated, Reliability};
use qra_functions::{Explained, Spreadsheet};
use qra_model::{Diagnostics, Formula, Place, Project, Quantity, Shortcuts};
use qra_sliding::Solver;
use rustc_hash::FxHashMap;

use crate::check::Check;
use crate::logic::SolvedLogic;
use crate::option::{CompiledOption, Variant};
use crate::range::IntegratedRange;

/// The cells of a column that are read, and what the whole column adds up to.
pub struct ColumnTotal {
    pub cells: Vec<Node>,
    pub total: f64,
}

/// A project with every name resolved and every tree written out, ready to be evaluated many times.
pub struct Model<'p> {
    pub project: &'p Project,
    pub graph: Graph,
    pub diagnostics: Diagnostics,
    /// By the key of the quantity.
    pub inputs: BTreeMap<&'p str, Input<'p>>,
    /// What each cell of a table is, by its slot.
    pub cells: FxHashMap<Slot, String>,
    /// The columns that must add up, by what they are called. They were checked as they were read.
    pub totals: BTreeMap<String, ColumnTotal>,
    /// Whether its tables have too many cells for each to be an input. They are then constants.
    pub is_large: bool,
    /// The columns of text that expressions read: the place of the table, and the heading.
    pub tested: std::collections::BTreeSet<(usize, &'p str)>,
    /// The rows for which an input has a value, where it has many.
    pub rows_of: FxHashMap<Node, String>,
    pub checks: Vec<Check>,
    /// Where an operation that can fail is written.
    pub places: FxHashMap<Node, Place>,
    /// Where each argument is written, for a function that can blame one.
    pub argument_places: FxHashMap<FunctionId, Vec<Place>>,
    pub explained: FxHashMap<FunctionId, Arc<dyn Explained>>,
    /// How a spreadsheet writes each function that it can.
    pub formulas: FxHashMap<FunctionId, Spreadsheet>,
    pub logic: SolvedLogic<'p>,
    /// By id and kind, where no hazard overrides anything.
    pub general_curves: BTreeMap<(&'p str, CurveKind), CompiledCurve>,
    pub general_floods: BTreeMap<&'p str, Arc<CompiledFlood<'p>>>,
    pub limit_states: Vec<LimitStateCase<'p>>,
    pub stability: Vec<StabilityCase<'p>>,
    pub sections: BTreeMap<&'p str, Vec<Node>>,
    /// The site as it is.
    pub base: Variant<'p>,
    /// Sorted by id.
    pub options: Vec<CompiledOption<'p>>,
    /// Between uncertain inputs, by their keys.
    pub correlations: Vec<Correlated<&'p str>>,
    /// Every load range that is integrated, in every variant.
    pub ranges: Vec<IntegratedRange<'p>>,
    /// The nodes that `weakest_first` adds to follow the load through a range.
    pub intermediate: rustc_hash::FxHashSet<Node>,
    /// The shortcuts that the project takes, and that the strict model does not.
    pub shortcuts: Shortcuts,
    /// The same project without those shortcuts, if it takes any.
    pub strict: Option<Box<Model<'p>>>,
}

/// An input in one context.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Use {
    pub value: Node,
    /// The condition under which that context is reached.
    pub guard: Node,
}

pub struct Input<'p> {
    pub quantity: &'p Quantity,
    pub slot: Slot,
    /// Whether a result reads it past that slot, as it can for a table's rows.
    pub is_bypassed: bool,
    /// Its value outside any hazard, if it is used there.
    pub general: Option<Node>,
    pub draw: Option<Draw>,
    /// Each context in which the site as it is uses it.
    pub uses: indexmap::IndexSet<Use>,
    /// Its `value` in each context, if it has one beside a distribution.
    pub stated: indexmap::IndexSet<Stated<'p>>,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Stated<'p> {
    pub option: Option<&'p str>,
    pub value: Node,
    pub law: Law,
    pub parameters: Vec<Node>,
}

/// What makes an input uncertain.
pub struct Draw {
    /// Takes the probability at which its distribution is read.
    pub slot: Slot,
    pub law: Law,
    pub parameters: Vec<Node>,
}

#[derive(Clone)]
pub struct CompiledCurve {
    pub recipe: Arc<Recipe>,
    /// The recipe's, then the curve's soundness.
    pub arguments: Vec<Node>,
}

/// A flood's low, best and high values of one quantity.
#[derive(Clone, Copy)]
pub struct Estimates {
    pub low: Node,
    pub best: Node,
    pub high: Node,
}

impl Estimates {
    /// In the order of the results.
    pub fn ascending(self) -> [Node; 3] {
        [self.low, self.best, self.high]
    }
}

impl From<[Node; 3]> for Estimates {
    fn from([low, best, high]: [Node; 3]) -> Self {
        Self { low, best, high }
    }
}

pub struct CompiledFlood<'p> {
    pub rows: Vec<FloodRow<'p>>,
    pub losses: Estimates,
}

pub struct FloodRow<'p> {
    pub reach: &'p qra_model::Reach,
    pub own_rates: bool,
    pub people: Node,
    pub minutes: Node,
    pub weight: Node,
    pub remaining: Node,
    pub rates: Estimates,
    pub losses: Estimates,
}

/// A limit state under one hazard's parameters and in one load range.
pub struct LimitStateCase<'p> {
    pub id: &'p str,
    pub option: Option<&'p str>,
    pub hazard: Option<&'p str>,
    pub load: Option<CaseLoad<'p>>,
    pub node: Node,
    /// What a tree reads in its place, where that follows the load within the range.
    pub at_load: Option<Node>,
    pub evidence: Evidence<'p>,
    pub compare_with: Option<Node>,
}

/// A stability analysis under one hazard's parameters and in one load range.
pub struct StabilityCase<'p> {
    pub id: &'p str,
    pub option: Option<&'p str>,
    pub hazard: Option<&'p str>,
    pub load: Option<MedianLoad<'p>>,
    pub solver: Arc<Solver>,
    /// The solver's, at the point estimates and the median load.
    pub arguments: Vec<Node>,
    /// What expressions have read of it.
    pub readings: Vec<Node>,
    /// Its probability, if that rests on an uncertain input and on no load.
    pub uncertain: Option<Node>,
    /// What each expression has asked of it, with the answer.
    pub queries: Vec<(qra_sliding::Query, Node)>,
    /// Each soil whose strength rests on an uncertain input: its place, and a property that does.
    pub uncertain_strengths: Vec<(usize, qra_stability::Property)>,
    /// With no random soil, a call that gives the factor, and whose last argument is the load.
    pub by_load: Option<Node>,
}

#[derive(Clone, Copy)]
pub struct MedianLoad<'p> {
    pub range: CaseLoad<'p>,
    pub curve: &'p str,
    pub bounds: qra_hazard::LoadRange,
    pub value: Node,
    /// Of the range.
    pub frequency: Node,
}

/// The load range of a case.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CaseLoad<'p> {
    /// Its place among the ranges.
    pub index: usize,
    pub name: &'p str,
}

pub enum Evidence<'p> {
    Calculated(Arc<Reliability>, Vec<Node>),
    Distributed(Law, Vec<Node>),
    Sampled(qra_hazard::Estimate, &'p [f64]),
}

impl<'p> Model<'p> {
    /// Whether a parameter rests on an uncertain input, for any hazard or option.
    pub fn is_drawn(&self, parameter: &str) -> bool {
        let draws: Vec<Slot> =
            self.inputs.values().filter_map(|input| Some(input.draw.as_ref()?.slot)).collect();
        let (own, is_drawn) = (self.slot_of(parameter), self.graph.downstream(&draws));
        self.graph.nodes().any(|node| {
            matches!(self.graph.op(node), Op::Slot(slot, _) if Some(*slot) == own) && is_drawn(node)
        })
    }

    pub fn slot_of(&self, parameter: &str) -> Option<Slot> {
        Some(self.inputs.get(self.project.parameters.get(parameter)?.key.as_str())?.slot)
    }

    /// The tree of a question whose two branches are `top_probability('id')` and the rest.
    pub fn linked_tree(&self, listed: &[(String, Quantity)]) -> Option<&'p str> {
        let tree = |formula: &Formula| match &formula.expr()?.kind {
            ExprKind::Call(name, arguments) if name == "top_probability" => match &arguments[..] {
                [qra_expr::Expr { kind: ExprKind::Text(id), .. }] => {
                    self.project.logic.trees.get_key_value(id).map(|(id, _)| id.as_str())
                }
                _ => None,
            },
            _ => None,
        };
        match listed {
            [(_, a), (_, b)] | [(_, b), (_, a)] if b.formula.is_rest() => tree(&a.formula),
            _ => None,
        }
    }

    /// The project's curves of one kind, by id.
    pub fn written_curves(&self, kind: CurveKind) -> &'p BTreeMap<String, qra_model::Curve> {
        match kind {
            CurveKind::Hazard => &self.project.curves,
            CurveKind::Fragility => &self.project.fragilities,
        }
    }

    /// The site as it is, then with each option.
    pub fn variants(&self) -> impl Iterator<Item = &Variant<'p>> {
        [&self.base].into_iter().chain(self.options.iter().map(|option| &option.variant))
    }
}

impl LimitStateCase<'_> {
    /// `nodes` must be sorted.
    pub fn is_among(&self, nodes: &[qra_expr::Node]) -> bool {
        [self.node].iter().chain(&self.at_load).any(|node| nodes.binary_search(node).is_ok())
    }
}

/// A short name for an input's key.
pub fn short_name(key: &str) -> &str {
    ["parameters.", "events.", "trees.", "hazards."]
        .iter()
        .find_map(|table| key.strip_prefix(table))
        .unwrap_or(key)
}
