//! Project to graph. Names are bound here, so this is where unknown names and cycles are found.

mod builtin;
mod collapse;
mod curve;
mod expression;
mod flood;
mod input;
mod limit_state;
mod linked_branch;
mod load;
mod logic;
mod option;
mod parameter;
mod path;
mod scenario;
mod section;
mod tree;
mod within_range;

use std::collections::BTreeMap;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use qra_expr::{Function, FunctionId, Graph, Node, Op, Unary};
use qra_model::{Correction, Diagnostic, Place, Project};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Model;
use crate::check::{Check, Rule};
use crate::library::Explained;
use crate::library::limit_state::Reliability;
use crate::model::{CompiledCurve, CompiledFlood, LimitStateCase, Variant};
pub use builtin::functions;
use path::PathView;
pub(crate) use path::describe_path;

/// The most scenarios in one project.
pub(crate) const MAX_SCENARIOS: usize = 250_000;

/// Whose overrides of the parameters apply.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Scope<'p> {
    hazard: Option<&'p str>,
    /// The id of the option.
    option: Option<&'p str>,
}

/// What the names in an expression mean.
#[derive(Clone, Copy)]
struct Context<'p, 'c> {
    scope: Scope<'p>,
    /// The parameter being defined, and which of its overrides this is.
    defining: Option<(&'p str, usize)>,
    path: Option<PathView<'p, 'c>>,
    /// A limit state's own names.
    locals: &'c [(&'c str, Node)],
    /// The condition under which the expression is used.
    guard: Node,
}

/// The address of a question's load ranges, and the place of one among them.
type RangeId = (usize, usize);

/// A question's answers on one path, each with its probability.
type Answers = Vec<(Arc<str>, Node)>;

struct Compiler<'p> {
    model: Model<'p>,
    always: Node,
    parameters: FxHashMap<(Scope<'p>, &'p str, usize), Node>,
    /// The definitions that are waiting on one another, outermost first: key, then name.
    pending: indexmap::IndexMap<String, String>,
    checked: FxHashSet<(Node, Node, Rule)>,
    /// The parameters that some expression names.
    named: FxHashSet<&'p str>,
    scenarios_left: usize,
    functions: FxHashMap<String, FunctionId>,
    joint_probabilities: FxHashMap<(Vec<logic::Literal<'p>>, Scope<'p>), Node>,
    /// The fault trees that each function solves.
    tree_functions: FxHashMap<FunctionId, Vec<&'p str>>,
    trees_behind: FxHashMap<Node, Vec<&'p str>>,
    compared_trees: FxHashSet<Vec<Vec<&'p str>>>,
    curves: FxHashMap<(&'p str, bool, Scope<'p>), Option<CompiledCurve>>,
    floods: FxHashMap<(&'p str, Scope<'p>), Arc<CompiledFlood<'p>>>,
    limit_state_nodes: FxHashMap<(&'p str, Option<RangeId>, Scope<'p>), Node>,
    reliabilities: FxHashMap<(&'p str, Vec<Node>), Arc<Reliability>>,
    variable_slots: FxHashMap<(&'p str, &'p str), qra_expr::Slot>,
    /// Under `weakest_first`: the modes' probabilities and shares in the load range before this one.
    lower_load: Option<load::LowerLoad>,
    /// Whether the project's shortcuts are left out.
    is_strict: bool,
    /// The hazard whose tree is being compiled, if its load ranges are integrated.
    integrating: Option<within_range::Integrating>,
    /// What `!=` has made of a question that was not asked, in the condition that is being compiled.
    unasked: path::Unasked,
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

impl<'p> Model<'p> {
    /// Compiles a project. Errors are kept, and come out of any attempt to get results.
    pub fn compile(project: &'p Project) -> Self {
        let mut model = Self::compile_as(project, false);
        if model.shortcuts.any() && project.has(Correction::GravestVerdict) && !model.diagnostics.has_errors()
        {
            model.strict = Some(Box::new(Self::compile_as(project, true)));
        }
        model
    }

    fn compile_as(project: &'p Project, is_strict: bool) -> Self {
        let mut graph = Graph::default();
        let (zero, always) = (graph.constant(0.0), graph.constant(1.0));
        let mut compiler = Compiler {
            model: Model {
                project,
                graph,
                diagnostics: project.diagnostics.clone(),
                inputs: BTreeMap::new(),
                checks: Vec::new(),
                places: FxHashMap::default(),
                argument_places: FxHashMap::default(),
                explained: FxHashMap::default(),
                formulas: FxHashMap::default(),
                mode_formulas: FxHashMap::default(),
                general_curves: BTreeMap::new(),
                general_floods: BTreeMap::new(),
                limit_states: Vec::new(),
                sections: BTreeMap::new(),
                logic: crate::model::SolvedLogic::expand(&project.logic),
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
            scenarios_left: MAX_SCENARIOS,
            functions: FxHashMap::default(),
            joint_probabilities: FxHashMap::default(),
            tree_functions: FxHashMap::default(),
            trees_behind: FxHashMap::default(),
            compared_trees: FxHashSet::default(),
            curves: FxHashMap::default(),
            floods: FxHashMap::default(),
            limit_state_nodes: FxHashMap::default(),
            reliabilities: FxHashMap::default(),
            variable_slots: FxHashMap::default(),
            lower_load: None,
            is_strict,
            integrating: None,
            unasked: Default::default(),
        };
        compiler.base = compiler.variant(Scope::default());
        compiler.general_parts();
        compiler.check_unreached_expressions();
        compiler.check_overrides();
        compiler.options();
        compiler.correlate_inputs();
        compiler.warn_of_unreached();
        compiler.watch_for_slips();
        compiler.model
    }
}

impl<'p> Compiler<'p> {
    fn context(&self, scope: Scope<'p>) -> Context<'p, 'static> {
        Context { scope, defining: None, path: None, locals: &[], guard: self.always }
    }

    /// Reports an error, and gives the node that stands for the faulty expression.
    fn fail(&mut self, error: Diagnostic) -> Node {
        self.diagnostics.push(error);
        self.graph.invalid()
    }

    /// The function under a key, made when it is first wanted. Equal calls of it are then one node.
    fn function(&mut self, key: String, make: impl FnOnce() -> Arc<dyn Function>) -> FunctionId {
        *self.functions.entry(key).or_insert_with(|| self.model.graph.add_function(make()))
    }

    fn explained_function<F: Explained + 'static>(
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

    /// Compiles the parts that the report shows for their own sake.
    fn general_parts(&mut self) {
        let (project, scope) = (self.project, Scope::default());
        for (is_fragility, id) in
            project.curves.keys().map(|id| (false, id)).chain(project.fragilities.keys().map(|id| (true, id)))
        {
            let curve = self.curve(id, is_fragility, scope);
            self.general_curves.extend(curve.map(|curve| ((id.as_str(), is_fragility), curve)));
        }
        self.model.general_floods =
            project.floods.keys().filter_map(|id| Some((id.as_str(), self.flood(id, scope)?))).collect();
        self.model.sections =
            project.sections.iter().map(|(id, section)| (id.as_str(), self.section(section))).collect();
        self.all_limit_states();
    }

    /// Lists, for each variant, the nodes whose values can call for a caution.
    fn watch_for_slips(&mut self) {
        let watched = |variant: &Variant| {
            let is_own = |case: &&LimitStateCase| case.option == variant.option;
            let cases = self.limit_states.iter().filter(is_own).map(|case| case.node);
            let scenarios =
                variant.scenarios().flat_map(|it| [it.frequency, it.fatalities, it.economic_loss, it.guard]);
            let shown = [&variant.parameters, &variant.individual_risk, &variant.top_probabilities];
            let roots =
                cases.chain(scenarios).chain(shown.into_iter().flat_map(|nodes| nodes.values().copied()));
            let mut nodes = self.graph.upstream(roots.chain(self.sections.values().flatten().copied()));
            nodes.retain(|&node| match self.graph.op(node) {
                Op::Call(function, _) => self.explained.contains_key(function),
                Op::Unary(op, _) => {
                    matches!(op, Unary::Sin | Unary::Cos | Unary::Tan | Unary::Radians | Unary::Degrees)
                }
                _ => false,
            });
            nodes
        };
        let mut lists = self.variants().map(watched).collect::<Vec<_>>().into_iter();
        let Model { base, options, .. } = &mut self.model;
        for variant in [base].into_iter().chain(options.iter_mut().map(|option| &mut option.variant)) {
            variant.watched = lists.next().unwrap_or_default();
        }
    }

    fn check(
        &mut self,
        node: Node,
        rule: Rule,
        place: &Place,
        subject: &dyn Fn() -> String,
        context: Context<'p, '_>,
    ) {
        if self.checked.insert((node, context.guard, rule)) {
            let check = Check {
                node,
                guard: context.guard,
                rule,
                in_option: context.scope.option.is_some(),
                range: context.range().map(|range| range.index),
                subject: subject(),
                place: place.clone(),
                hint: context.whereabouts(),
            };
            self.checks.push(check);
        }
    }
}

impl Context<'_, '_> {
    /// Tells apart the uses of one expression, where it has several.
    fn whereabouts(&self) -> Option<String> {
        let hazard = self.scope.hazard.map(|id| format!("for the hazard `{id}`"));
        let path = self.path.and_then(|path| path.describe()).map(|path| format!("on the path {path}"));
        let option = self.scope.option.map(|id| format!("with the option `{id}`"));
        let parts: Vec<String> = [option, hazard, path].into_iter().flatten().collect();
        (!parts.is_empty()).then(|| format!("this happens {}", parts.join(", ")))
    }
}
