//! What is known so far of the project that is being compiled.

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use qra_expr::{Function, FunctionId, Node, Slot};
use qra_functions::Explained;
use qra_functions::limit_state::Reliability;
use qra_graph::{Check, CompiledCurve, CompiledFlood, Model, Rule};
use qra_model::{Diagnostic, Place};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::context::{Context, Scope};
use crate::keys::{
    Cell, CheckKey, CurveKey, FloodKey, JointKey, LimitStateKey, ParameterKey, ReliabilityKey, VariableKey,
};

/// The most scenarios in one project.
pub(crate) const MAX_SCENARIOS: usize = 250_000;

/// A question's answers on one path, each with its probability.
pub(crate) type Answers = Vec<(Arc<str>, Node)>;

pub(crate) struct Compiler<'p> {
    pub(crate) model: Model<'p>,
    pub(crate) always: Node,
    pub(crate) parameters: FxHashMap<ParameterKey<'p>, Node>,
    /// The definitions that are waiting on one another, outermost first: key, then name.
    pub(crate) pending: indexmap::IndexMap<String, String>,
    pub(crate) checked: FxHashSet<CheckKey>,
    /// The parameters that some expression names.
    pub(crate) named: FxHashSet<&'p str>,
    pub(crate) scenarios_left: usize,
    pub(crate) functions: FxHashMap<String, FunctionId>,
    pub(crate) joint_probabilities: FxHashMap<JointKey<'p>, Node>,
    /// The fault trees that each function solves.
    pub(crate) tree_functions: FxHashMap<FunctionId, Vec<&'p str>>,
    pub(crate) trees_behind: FxHashMap<Node, Vec<&'p str>>,
    pub(crate) compared_trees: FxHashSet<Vec<Vec<&'p str>>>,
    pub(crate) curves: FxHashMap<CurveKey<'p>, Option<CompiledCurve>>,
    pub(crate) floods: FxHashMap<FloodKey<'p>, Arc<CompiledFlood<'p>>>,
    pub(crate) limit_state_nodes: FxHashMap<LimitStateKey<'p>, Node>,
    pub(crate) reliabilities: FxHashMap<ReliabilityKey<'p>, Arc<Reliability>>,
    pub(crate) variable_slots: FxHashMap<VariableKey<'p>, Slot>,
    /// Under `weakest_first`: the modes' probabilities and shares in the load range before this one.
    pub(crate) lower_load: Option<LowerLoad>,
    /// Whether the project's shortcuts are left out.
    pub(crate) is_strict: bool,
    /// The hazard whose tree is being compiled, if its load ranges are integrated.
    pub(crate) integrating: Option<Integrating>,
    /// What `!=` has made of a question that was not asked, in the condition that is being compiled.
    pub(crate) unasked: Unasked,
    pub(crate) rows: Rows<'p>,
}

impl<'p> Deref for Compiler<'p> {
    type Target = Model<'p>;
    fn deref(&self) -> &Model<'p> {
        &self.model
    }
}

impl DerefMut for Compiler<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.model
    }
}

impl<'p> Compiler<'p> {
    pub(crate) fn context(&self, scope: Scope<'p>) -> Context<'p, 'static> {
        Context { scope, defining: None, path: None, locals: &[], guard: self.always }
    }

    /// Reports an error, and gives the node that stands for the faulty expression.
    pub(crate) fn fail(&mut self, error: Diagnostic) -> Node {
        self.diagnostics.push(error);
        self.graph.invalid()
    }

    /// The function under a key, made when it is first wanted. Equal calls of it are then one node.
    pub(crate) fn function(&mut self, key: String, make: impl FnOnce() -> Arc<dyn Function>) -> FunctionId {
        *self.functions.entry(key).or_insert_with(|| self.model.graph.add_function(make()))
    }

    pub(crate) fn explained_function<F: Explained + 'static>(
        &mut self,
        key: String,
        make: impl FnOnce() -> F,
    ) -> FunctionId {
        *self.functions.entry(key).or_insert_with(|| {
            let function = Arc::new(make());
            let id = self.model.graph.add_function(function.clone());
            self.model.explained.insert(id, function);
            id
        })
    }

    pub(crate) fn check(
        &mut self,
        node: Node,
        rule: Rule,
        place: &Place,
        subject: &dyn Fn() -> String,
        context: Context<'p, '_>,
    ) {
        let (least, most) = rule.bounds();
        if self.graph.as_constant(node).is_some_and(|value| (least..=most).contains(&value)) {
            return;
        }
        if self.checked.insert(CheckKey { node, guard: context.guard, rule }) {
            let check = Check {
                node,
                guard: context.guard,
                rule,
                in_option: context.scope.option.is_some(),
                range: context.range().map(|range| range.index),
                subject: subject(),
                place: place.clone(),
                hint: context.whereabouts(&self.project.inventories),
            };
            self.checks.push(check);
        }
    }
}

/// Under `weakest_first`: the modes at one load.
#[derive(Clone)]
pub(crate) struct AtLoad {
    /// Each one's probability alone.
    pub(crate) alone: Vec<Node>,
    /// Each one's probability of having failed first.
    pub(crate) shares: Vec<Node>,
}

/// What a load range hands on to the next.
pub(crate) struct LowerLoad {
    /// The modes' probabilities alone at its median load.
    pub(crate) median: Vec<Node>,
    pub(crate) end: AtLoad,
}

/// The hazard whose tree is being compiled.
pub(crate) struct Integrating {
    /// For each range, the slot that picks the load.
    pub(crate) shares: Vec<Slot>,
    pub(crate) first_check: usize,
    /// Whether a limit state that has a value for each range must follow the load within it.
    pub mixes_loads: bool,
}

/// A table's place, and the cells of one of its columns.
pub(crate) type TextColumn<'p> = (usize, &'p [String]);

/// What is known of the project's tables.
#[derive(Default)]
pub(crate) struct Rows<'p> {
    pub(crate) cells: FxHashMap<Cell, Node>,
    /// For a heading and a text, the tables that have that text under it, each with that column.
    pub(crate) texts: FxHashMap<(String, String), Vec<TextColumn<'p>>>,
    /// While an option's `when` is tried: whether it has named a column that has no row here.
    pub(crate) is_beyond: Option<bool>,
    /// The keys of the options' changes that have applied anywhere.
    pub(crate) applied: FxHashSet<&'p str>,
    /// How many times a scenario has met a group.
    pub(crate) exposures: usize,
}

/// `!=` is true of a question that is not asked, which is easily overlooked.
#[derive(Default)]
pub(crate) struct Unasked {
    /// Such a comparison, with its question.
    pub(crate) met: Option<(Place, String)>,
    /// Makes it false instead, to see whether that matters.
    pub(crate) is_false: bool,
}
