//! The passes over a project, in their order.

use qra_bind::Scope;
use qra_functions::curve::CurveKind;
use qra_graph::Model;
use qra_model::{Correction, Project};

use crate::compiler::Compiler;

/// Compiles a project. Errors are kept, and come out of any attempt to get results.
pub fn compile(project: &Project) -> Model<'_> {
    let mut model = compile_as(project, false);
    if model.shortcuts.any() && project.has(Correction::GravestVerdict) && !model.diagnostics.has_errors() {
        model.strict = Some(Box::new(compile_as(project, true)));
    }
    model
}

fn compile_as(project: &Project, is_strict: bool) -> Model<'_> {
    let mut compiler = Compiler::new(project, is_strict);
    compiler.base = compiler.variant(Scope::default());
    compiler.general_parts();
    compiler.check_unreached_expressions();
    compiler.check_overrides();
    compiler.options();
    compiler.correlate_inputs();
    compiler.warn_of_unreached();
    compiler.watch_for_slips();
    compiler.graph.shrink();
    compiler.binder.model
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
        self.binder.model.general_floods =
            project.floods.keys().filter_map(|id| Some((id.as_str(), self.flood(id, scope)?))).collect();
        self.binder.model.sections =
            project.sections.iter().map(|(id, section)| (id.as_str(), self.section(section))).collect();
        self.all_limit_states();
        self.all_stability(None);
    }
}
