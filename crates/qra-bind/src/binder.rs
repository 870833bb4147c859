//! What is known so far of the project that is being compiled.

use std::collections::BTreeMap;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use qra_expr::{Function, FunctionId, Graph, Node, Slot};
use qra_functions::Explained;
use qra_functions::limit_state::Reliability;
use qra_graph::{Check, CompiledCurve, CompiledFlood, Model, Rule, SolvedLogic, Variant};
use qra_model::{Diagnostic, Place, Project};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::context::{Context, Scope};
use crate::keys::{
    CaseKey, Cell, CheckKey, CurveKey, FloodKey, JointKey, ParameterKey, ReliabilityKey, VariableKey,
};

/// With more cells than this, no workbook could be followed, and the graph would be slow.
const MOST_LIVE_CELLS: usize = 4000;
/// A project with at most so many hazards and groups reads few cells, however large its tables are.
const FEW_ROWS: usize = 60;

/// A model as it is being made, with all that its expressions have meant so far.
pub struct Binder<'p> {
    pub model: Model<'p>,
    pub always: Node,
    pub(crate) parameters: FxHashMap<ParameterKey<'p>, Node>,
    /// The definitions that are waiting on one another, outermost first: key, then name.
    pub(crate) pending: indexmap::IndexMap<String, String>,
    pub checked: FxHashSet<CheckKey>,
    /// The parameters that some expression names.
    pub(crate) named: FxHashSet<&'p str>,
    pub(crate) functions: FxHashMap<String, FunctionId>,
    pub(crate) joint_probabilities: FxHashMap<JointKey<'p>, Node>,
    /// The fault trees that each function solves.
    pub tree_functions: FxHashMap<FunctionId, Vec<&'p str>>,
    pub(crate) curves: FxHashMap<CurveKey<'p>, Option<CompiledCurve>>,
    pub(crate) floods: FxHashMap<FloodKey<'p>, Arc<CompiledFlood<'p>>>,
    pub(crate) limit_state_nodes: FxHashMap<CaseKey<'p>, Node>,
    pub(crate) reliabilities: FxHashMap<ReliabilityKey<'p>, Arc<Reliability>>,
    pub(crate) variable_slots: FxHashMap<VariableKey<'p>, Slot>,
    pub(crate) solvers: FxHashMap<&'p str, Arc<qra_sliding::Solver>>,
    pub(crate) slopes: FxHashMap<CaseKey<'p>, Option<Slope>>,
    /// Whether the project's shortcuts are left out.
    pub is_strict: bool,
    /// The hazard whose tree is being compiled, if its load ranges are integrated.
    pub integrating: Option<Integrating>,
    /// What `!=` has made of a question that was not asked, in the condition that is being compiled.
    pub(crate) unasked: Unasked,
    pub rows: Rows<'p>,
}

impl<'p> Deref for Binder<'p> {
    type Target = Model<'p>;
    fn deref(&self) -> &Model<'p> {
        &self.model
    }
}

impl DerefMut for Binder<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.model
    }
}

impl<'p> Binder<'p> {
    /// One that has bound nothing. A strict one leaves out the project's shortcuts.
    pub fn new(project: &'p Project, is_strict: bool) -> Self {
        let mut graph = Graph::default();
        let cells =
            project.inventories.iter().flat_map(|table| table.columns.values()).map(|it| it.values.len());
        let is_large =
            cells.sum::<usize>() > MOST_LIVE_CELLS && project.groups.len() + project.hazards.len() > FEW_ROWS;
        if is_large {
            graph.expect_many_constants();
        }
        let (zero, always) = (graph.constant(0.0), graph.constant(1.0));
        Self {
            model: Model {
                project,
                graph,
                diagnostics: project.diagnostics.clone(),
                inputs: BTreeMap::new(),
                cells: FxHashMap::default(),
                totals: Default::default(),
                is_large,
                tested: Default::default(),
                rows_of: FxHashMap::default(),
                checks: Vec::new(),
                places: FxHashMap::default(),
                argument_places: FxHashMap::default(),
                explained: FxHashMap::default(),
                formulas: FxHashMap::default(),

                general_curves: BTreeMap::new(),
                general_floods: BTreeMap::new(),
                limit_states: Vec::new(),
                stability: Vec::new(),
                sections: BTreeMap::new(),
                logic: SolvedLogic::expand(&project.logic),
                base: Variant::empty(zero),
                options: Vec::new(),
                correlations: Vec::new(),
                ranges: Vec::new(),
                intermediate: FxHashSet::default(),
                shortcuts: Default::default(),
                strict: None,
            },
            always,
            parameters: FxHashMap::default(),
            pending: indexmap::IndexMap::new(),
            checked: FxHashSet::default(),
            named: FxHashSet::default(),

            functions: FxHashMap::default(),
            joint_probabilities: FxHashMap::default(),
            tree_functions: FxHashMap::default(),

            curves: FxHashMap::default(),
            floods: FxHashMap::default(),
            limit_state_nodes: FxHashMap::default(),
            reliabilities: FxHashMap::default(),
            variable_slots: FxHashMap::default(),
            solvers: FxHashMap::default(),
            slopes: FxHashMap::default(),

            is_strict,
            integrating: None,
            unasked: Default::default(),
            rows: Default::default(),
        }
    }

    pub fn context(&self, scope: Scope<'p>) -> Context<'p, 'static> {
        Context { scope, defining: None, path: None, locals: &[], guard: self.always }
    }

    /// Reports an error, and gives the node that stands for the faulty expression.
    pub fn fail(&mut self, error: Diagnostic) -> Node {
        self.diagnostics.push(error);
        self.graph.invalid()
    }

    /// The function under a key, made when it is first wanted. Equal calls of it are then one node.
    pub fn function(&mut self, key: String, make: impl FnOnce() -> Arc<dyn Function>) -> FunctionId {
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

    pub fn check(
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
                occasion: context.occasion(&self.project.inventories),
                remedy: None,
            };
            self.checks.push(check);
        }
    }
}

/// The hazard whose tree is being compiled.
pub struct Integrating {
    /// For each range, the slot that picks the load.
    pub shares: Vec<Slot>,
    pub first_check: usize,
    /// Whether a limit state that has a value for each range must follow the load within it.
    pub mixes_loads: bool,
}

/// A column that has some text.
pub(crate) struct TextColumn<'p> {
    /// The place of its table.
    pub table: usize,
    pub cells: &'p [String],
    /// That text as the cells spell it.
    pub spelling: &'p str,
}

/// What is known of the project's tables.
#[derive(Default)]
pub struct Rows<'p> {
    pub(crate) cells: FxHashMap<Cell, Node>,
    /// For a heading and a text, the tables that have that text under it, each with that column.
    pub(crate) texts: FxHashMap<(String, String), Vec<TextColumn<'p>>>,
    /// While an option's `when` is tried: whether it has named a column that has no row here.
    pub(crate) is_beyond: Option<bool>,
    /// The keys of the options' changes that have applied anywhere.
    pub applied: FxHashSet<&'p str>,
}

/// `!=` is true of a question that is not asked, which is easily overlooked.
#[derive(Default)]
pub(crate) struct Unasked {
    /// Such a comparison, with its question.
    pub(crate) met: Option<(Place, String)>,
    /// Makes it false instead, to see whether that matters.
    pub(crate) is_false: bool,
}

/// A stability analysis in one scope and one load range.
#[derive(Clone)]
pub(crate) struct Slope {
    /// Its place among the model's cases.
    pub case: usize,
    pub response: Arc<qra_sliding::Response>,
    /// The response's arguments, without the load.
    pub arguments: Vec<Node>,
}
