//! The passes over a project, in their order.

use std::collections::BTreeMap;

use qra_expr::{Graph, Op, Unary};
use qra_functions::curve::CurveKind;
use qra_graph::{LimitStateCase, Model, SolvedLogic, Variant};
use qra_model::{Correction, Project};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::compiler::{Compiler, MAX_SCENARIOS};
use crate::context::Scope;

/// Compiles a project. Errors are kept, and come out of any attempt to get results.
pub fn compile(project: &Project) -> Model<'_> {
    let mut model = compile_as(project, false);
    if model.shortcuts.any() && project.has(Correction::GravestVerdict) && !model.diagnostics.has_errors() {
        model.strict = Some(Box::new(compile_as(project, true)));
    }
    model
}

fn compile_as(project: &Project, is_strict: bool) -> Model<'_> {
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

            general_curves: BTreeMap::new(),
            general_floods: BTreeMap::new(),
            limit_states: Vec::new(),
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

impl<'p> Compiler<'p> {
    /// Compiles the parts that the report shows for their own sake.
    fn general_parts(&mut self) {
        let (project, scope) = (self.project, Scope::default());
        for kind in [CurveKind::Hazard, CurveKind::Fragility] {
            for id in self.written_curves(kind).keys() {
                let curve = self.curve(id, kind, scope);
                self.general_curves.extend(curve.map(|curve| ((id.as_str(), kind), curve)));
            }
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
}
