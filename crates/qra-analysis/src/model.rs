//! A compiled project.

use std::collections::BTreeMap;
use std::sync::Arc;

use qra_event_tree::EventTree;
use qra_expr::{FunctionId, Graph, Kernel, Node, Slot};
use qra_model::{Diagnostics, Hazard, Place, Project, Quantity, Tree};
use rustc_hash::FxHashMap;

use crate::check::Check;
use crate::library::Explained;
use crate::library::law::Law;
use crate::results::Shortcuts;
use crate::toll::Toll;

/// A project with every name resolved and every tree written out, ready to be evaluated many times.
pub struct Model<'p> {
    pub(crate) project: &'p Project,
    pub(crate) graph: Graph,
    pub(crate) diagnostics: Diagnostics,
    /// By the key of the quantity.
    pub(crate) inputs: BTreeMap<&'p str, Input<'p>>,
    pub(crate) checks: Vec<Check>,
    /// Where an operation that can fail is written.
    pub(crate) places: FxHashMap<Node, Place>,
    /// Where each argument is written, for a function that can blame one.
    pub(crate) argument_places: FxHashMap<FunctionId, Vec<Place>>,
    pub(crate) explained: FxHashMap<FunctionId, Arc<dyn Explained>>,
    /// The spreadsheet formula of each library function.
    pub(crate) formulas: FxHashMap<FunctionId, &'static str>,
    /// For each adjustment of a failure mode: whether it is to the lower bound, and which mode it gives.
    pub(crate) mode_formulas: FxHashMap<FunctionId, (bool, usize)>,
    pub(crate) logic: SolvedLogic<'p>,
    /// By id and by whether it is a fragility curve, where no hazard overrides anything.
    pub(crate) general_curves: BTreeMap<(&'p str, bool), CompiledCurve>,
    pub(crate) general_floods: BTreeMap<&'p str, Arc<CompiledFlood<'p>>>,
    pub(crate) limit_states: Vec<LimitStateCase<'p>>,
    pub(crate) sections: BTreeMap<&'p str, Vec<Node>>,
    /// The site as it is.
    pub(crate) base: Variant<'p>,
    /// Sorted by id.
    pub(crate) options: Vec<CompiledOption<'p>>,
    /// The keys of two uncertain inputs, and their rank correlation.
    pub(crate) correlations: Vec<(&'p str, &'p str, f64)>,
    /// Every load range that is integrated, in every variant.
    pub(crate) ranges: Vec<IntegratedRange<'p>>,
    /// The nodes that `weakest_first` adds to follow the load through a range.
    pub(crate) intermediate: rustc_hash::FxHashSet<Node>,
    /// The shortcuts that the project takes, and that the strict model does not.
    pub(crate) shortcuts: Shortcuts,
    /// The same project without those shortcuts, if it takes any.
    pub(crate) strict: Option<Box<Model<'p>>>,
}

/// One load range of one hazard, within which something varies with the load.
pub(crate) struct IntegratedRange<'p> {
    pub hazard: &'p str,
    pub name: &'p str,
    /// Takes the share of the range's events that exceed the load. Without a value it picks the median.
    pub share: Slot,
    /// How often each of its bounds is exceeded, and how often its hazard occurs.
    pub reached: Node,
    pub beyond: Node,
    pub frequency: Node,
    pub panels: usize,
    /// What is read at each load: first the nodes whose means are wanted, then those of `graded` and `failing`.
    pub columns: Vec<Node>,
    /// The slot that takes each mean.
    pub means: Vec<Slot>,
    /// How many columns after those are comparisons, which are integrated only so that their steps are found.
    pub thresholds: usize,
    /// The scenarios whose deaths vary with the load.
    pub graded: Vec<Graded>,
    /// In a hazard's first range, the column of the probability of failure at each load.
    pub failing: Option<usize>,
    /// The checks that vary with the load, as places in [`Model::checks`].
    pub checks: Vec<usize>,
    pub kernel: Kernel,
}

/// A scenario whose deaths vary with the load.
pub(crate) struct Graded {
    pub toll: Toll,
    /// The column of its probability. Those of its toll follow.
    pub column: usize,
}

pub(crate) struct Input<'p> {
    pub quantity: &'p Quantity,
    pub slot: Slot,
    /// Its value outside any hazard, if it is used there.
    pub general: Option<Node>,
    pub draw: Option<Draw>,
    /// Its value in each context in which the site as it is uses it, with the guard of that context.
    pub uses: indexmap::IndexSet<(Node, Node)>,
    /// Its `value` in each context, if it has one beside a distribution.
    pub stated: indexmap::IndexSet<Stated<'p>>,
}

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Stated<'p> {
    pub option: Option<&'p str>,
    pub value: Node,
    pub law: Law,
    pub parameters: Vec<Node>,
}

/// What makes an input uncertain.
pub(crate) struct Draw {
    /// Takes the probability at which its distribution is read.
    pub slot: Slot,
    pub law: Law,
    pub parameters: Vec<Node>,
}

/// The risk of one state of the site.
pub(crate) struct Variant<'p> {
    /// The id of the option that is in place.
    pub option: Option<&'p str>,
    /// Its places in [`Model::ranges`].
    pub ranges: std::ops::Range<usize>,
    /// The calls and the operators on angles that its results can rest on.
    pub watched: Vec<Node>,
    pub parameters: BTreeMap<&'p str, Node>,
    pub hazards: Vec<CompiledHazard<'p>>,
    pub pll: Node,
    pub failure_frequency: Node,
    pub economic_loss: Node,
    pub individual_risk: BTreeMap<&'p str, Node>,
    pub top_probabilities: BTreeMap<&'p str, Node>,
    /// The probability of each of [`SolvedLogic::events`].
    pub events: Vec<Node>,
}

pub(crate) struct CompiledOption<'p> {
    pub id: &'p str,
    pub option: &'p qra_model::Measure,
    pub variant: Variant<'p>,
    /// One for each measure in it.
    pub costs: Vec<Cost>,
}

pub(crate) struct Cost {
    /// With the years over which it is spread.
    pub capital: Option<[Node; 2]>,
    pub running: Option<Node>,
}

pub(crate) struct CompiledHazard<'p> {
    pub id: &'p str,
    pub hazard: &'p Hazard,
    pub tree: &'p Tree,
    pub frequency: Node,
    pub failure_frequency: Node,
    /// One level for each question, and a last one that picks the outcome.
    pub paths: EventTree<Step, Node>,
    pub scenarios: Vec<Scenario<'p>>,
    pub pll: Node,
    /// Each path on which its modes are asked.
    pub mode_paths: Vec<ModePath>,
    /// If it starts with load ranges, the probability of failure in the first, at its median load.
    pub first_failing: Option<Node>,
    /// Whether its harmless paths were left out of its failures, because its tree does not define them.
    pub is_failure_inferred: bool,
}

pub(crate) struct ModePath {
    /// The case that gives the modes.
    pub choice: usize,
    /// The probability of the path up to the question.
    pub reaching: Node,
    /// Each mode's probability alone.
    pub alone: Vec<Node>,
    /// The lower and the upper bound on any failure, where they are means over the load.
    pub bounds: Option<[Node; 2]>,
}

/// One level of one path.
///
/// A `when` that depends on parameters cannot be settled at compile time. The path then forks, and each
/// side has a guard: a condition that holds when that side is the real one. The other side has probability 0.
#[derive(Debug, Clone)]
pub(crate) struct Step {
    /// None if the question is not asked.
    pub answer: Option<Arc<str>>,
    /// Which case, or which outcome, matched.
    pub choice: usize,
    pub guard: Guard,
    /// On the branches of failure modes, each mode's probability alone.
    pub alone: Option<Arc<[Node]>>,
}

/// What the parameters must satisfy for a path to exist.
#[derive(Debug, Clone)]
pub(crate) struct Guard {
    pub holds: Node,
    /// The conditions in it, so that meeting one again causes no second fork.
    pub assumed: Arc<[(Node, bool)]>,
}

/// Where anything varies with the load, each node is its mean over the scenario's events.
pub(crate) struct Scenario<'p> {
    pub guard: Node,
    /// The probability of each answer on its path, where those are not the tree's own.
    pub branches: Option<Vec<Node>>,
    pub probability: Node,
    pub frequency: Node,
    pub fatalities: Node,
    /// What its deaths are counted from; none if they vary with the load, and its range counts them.
    pub toll: Option<Toll>,
    pub economic_loss: Node,
    /// 1 if it is a failure, and else 0.
    pub fails: Node,
    pub exposures: Vec<Exposure<'p>>,
    /// Its part in each of the project's breakdowns.
    pub breakdowns: Vec<Membership>,
}

#[derive(Clone, Copy)]
pub(crate) struct Membership {
    /// 1 if the condition holds, and else 0.
    pub holds: Node,
    /// That times the deaths.
    pub fatalities: Node,
}

/// What one scenario does to one group.
pub(crate) struct Exposure<'p> {
    pub group: &'p str,
    pub people: Node,
    pub presence: Node,
    /// One member's chance of death.
    pub chance: Node,
    pub deaths: Node,
}

/// The fault trees over independent events, and their diagrams.
pub(crate) struct SolvedLogic<'p> {
    /// The project's gates, then those added here.
    pub gates: Vec<qra_fault_tree::Gate>,
    pub events: Vec<BasicEvent<'p>>,
    /// For each set of top events that occur or do not; none after an error.
    pub solved: BTreeMap<Vec<(&'p str, bool)>, Option<Solved>>,
}

pub(crate) struct BasicEvent<'p> {
    pub name: String,
    pub cause: Cause<'p>,
}

#[derive(Clone, Copy)]
pub(crate) enum Cause<'p> {
    Own(&'p Quantity),
    /// This many members of the group together.
    Common(&'p qra_model::CcfGroup, usize),
}

#[derive(Clone)]
pub(crate) struct Solved {
    pub diagram: Arc<qra_fault_tree::Diagram>,
    pub events: Arc<[usize]>,
    pub function: qra_expr::FunctionId,
}

#[derive(Clone)]
pub(crate) struct CompiledCurve {
    pub recipe: Arc<crate::library::curve::Recipe>,
    /// The recipe's, then the curve's soundness.
    pub arguments: Vec<Node>,
}

/// Each three are the low, best and high values.
pub(crate) struct CompiledFlood<'p> {
    pub rows: Vec<FloodRow<'p>>,
    pub losses: [Node; 3],
}

pub(crate) struct FloodRow<'p> {
    pub reach: &'p qra_model::Reach,
    pub own_rates: bool,
    pub people: Node,
    pub minutes: Node,
    pub weight: Node,
    pub remaining: Node,
    pub rates: [Node; 3],
    pub losses: [Node; 3],
}

/// A limit state under one hazard's parameters and in one load range.
pub(crate) struct LimitStateCase<'p> {
    pub id: &'p str,
    pub option: Option<&'p str>,
    pub hazard: Option<&'p str>,
    /// The range's place and name.
    pub load: Option<(usize, &'p str)>,
    pub node: Node,
    /// What a tree reads in its place, where that follows the load within the range.
    pub at_load: Option<Node>,
    pub evidence: Evidence<'p>,
    pub compare_with: Option<Node>,
}

pub(crate) enum Evidence<'p> {
    Calculated(Arc<crate::library::limit_state::Reliability>, Vec<Node>),
    Distributed(Law, Vec<Node>),
    Sampled(qra_hazard::Estimate, &'p [f64]),
}

impl<'p> Model<'p> {
    /// The site as it is, then with each option.
    pub(crate) fn variants(&self) -> impl Iterator<Item = &Variant<'p>> {
        [&self.base].into_iter().chain(self.options.iter().map(|option| &option.variant))
    }
}

impl CompiledOption<'_> {
    pub(crate) fn cost_nodes(&self) -> impl Iterator<Item = Node> {
        self.costs.iter().flat_map(|cost| cost.capital.into_iter().flatten().chain(cost.running))
    }
}

impl CompiledHazard<'_> {
    /// Each question that is asked in a scenario, with its answer and that answer's probability.
    pub(crate) fn answers(&self, scenario: usize) -> impl Iterator<Item = Answer> {
        let asked = self.paths.path(scenario).into_iter().enumerate();
        let asked =
            asked.filter_map(|(question, step)| Some((question, step.answer.answer?, step.probability)));
        let own = self.scenarios[scenario].branches.as_ref();
        asked.enumerate().map(move |(index, (question, answer, probability))| Answer {
            question,
            answer,
            probability: own.map_or(probability, |own| own[index]),
        })
    }
}

pub(crate) struct Answer {
    /// Its question's place in the tree.
    pub question: usize,
    pub answer: Arc<str>,
    pub probability: Node,
}

impl<'p> Variant<'p> {
    pub(crate) fn empty(zero: Node) -> Self {
        Self {
            option: None,
            ranges: 0..0,
            watched: Vec::new(),
            parameters: BTreeMap::new(),
            hazards: Vec::new(),
            pll: zero,
            failure_frequency: zero,
            economic_loss: zero,
            individual_risk: BTreeMap::new(),
            top_probabilities: BTreeMap::new(),
            events: Vec::new(),
        }
    }

    pub(crate) fn scenarios(&self) -> impl Iterator<Item = &Scenario<'p>> {
        self.hazards.iter().flat_map(|hazard| &hazard.scenarios)
    }
}
