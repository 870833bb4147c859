//! The passes over a project, in their order.

use std::collections::BTreeMap;

use qra_expr::Graph;
use qra_functions::curve::CurveKind;
use qra_graph::{Model, SolvedLogic, Variant};
use qra_model::{Correction, Project};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::compiler::{Compiler, MAX_SCENARIOS};
use crate::context::Scope;

/// With more cells than this, no workbook could be followed, and the graph would be slow.
const MOST_LIVE_CELLS: usize = 4000;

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
    let cells = project.inventories.iter().flat_map(|table| table.columns.values()).map(|it| it.values.len());
    let is_large = cells.sum::<usize>() > MOST_LIVE_CELLS;
    is_large.then(|| graph.expect_many_constants());
    let (zero, always) = (graph.constant(0.0), graph.constant(1.0));
    let mut compiler = Compiler {
        model: Model {
            project,
            graph,
            diagnostics: project.diagnostics.clone(),
            inputs: BTreeMap::new(),
            cells: FxHashMap::default(),
            is_large,
            rows_of: FxHashMap::default(),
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
        rows: Default::default(),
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
}
