//! What varies within a load range, as its mean over the range.
//!
//! A tree is compiled once for each range, with a slot that picks the load. Each result that reads that slot
//! is then replaced by a slot of its own, which is given the integral when the model is evaluated.

use std::sync::Arc;

use indexmap::IndexMap;
use qra_bind::{Integrating, Range, Scope};
use qra_event_tree::failure_modes::unimodal_bounds;
use qra_expr::{Binary, Expr, ExprKind, Kernel, Node, Slot};
use qra_graph::{Bounds, CompiledHazard, Graded, IntegratedRange, Means, ModePath};
use qra_model::{Branches, Correction, CurveForm, Formula, Tree};

use crate::compiler::Compiler;
use crate::load::chances;

/// A hazard's ranges start from about this many panels together.
const PANELS: usize = 32;

impl<'p> Compiler<'p> {
    /// Prepares for a hazard's tree.
    pub(super) fn start_ranges(&mut self, tree: &'p Tree) {
        let project = self.project;
        let loads = tree
            .loads()
            .filter(|loads| project.has(Correction::IntegratedLoads) && (self.is_strict || !loads.at_median));
        self.integrating = loads.map(|loads| Integrating {
            shares: loads.ranges.iter().map(|_| self.binder.model.graph.new_slot()).collect(),
            first_check: self.binder.model.checks.len(),
            mixes_loads: self.mixes_loads(tree),
        });
    }

    /// Whether the tree needs a limit state's probability at each load, and not only its mean over a range.
    fn mixes_loads(&self, tree: &'p Tree) -> bool {
        let project = self.project;
        let groups = tree
            .outcomes
            .iter()
            .flat_map(|outcome| outcome.groups().chain(outcome.damage.keys()))
            .filter_map(|id| project.members(id).next());
        let quantities =
            tree.quantities().chain(groups.flat_map(|(_, group)| group.quantities().chain(&group.value)));
        let breakdowns = project.breakdowns.values().map(|breakdown| &breakdown.when);
        let formulas: Vec<&Formula> =
            quantities.flat_map(|it| it.formulas()).chain(tree.conditions()).chain(breakdowns).collect();
        let reads_state = |part: &Expr| match &part.kind {
            ExprKind::Text(id) => project.limit_states.get(id).is_some_and(|it| it.per_load.is_some()),
            _ => false,
        };
        let readers: Vec<&Formula> =
            formulas.iter().copied().filter(|formula| formula.has_part(&reads_state)).collect();
        // The mean over a range serves only where it multiplies the probability of a branch, once.
        let is_factor = |formula: &Formula| {
            let factors: Vec<&Expr> = match formula.expr().map(|expr| &expr.kind) {
                Some(ExprKind::Chain(first, rest)) if rest.iter().all(|(op, _)| *op == Binary::Multiply) => {
                    [&**first].into_iter().chain(rest.iter().map(|(_, factor)| factor)).collect()
                }
                _ => formula.expr().into_iter().collect(),
            };
            let is_state = |factor: &&&Expr| match &factor.kind {
                ExprKind::Call(_, arguments) => arguments.iter().any(reads_state),
                _ => false,
            };
            let is_plain = |factor: &&&Expr| matches!(factor.kind, ExprKind::Name(_) | ExprKind::Number(_));
            factors.iter().filter(is_state).count() == 1
                && factors.iter().filter(is_plain).count() + 1 == factors.len()
        };
        let cases = tree.questions.iter().flat_map(|question| &question.cases).map(|case| &case.branches);
        let linear = cases.filter(|it| matches!(it, Branches::Listed(_)) || it.named().len() == 1);
        let mut branches = linear.flat_map(Branches::quantities).filter(|it| it.distribution.is_none());
        let is_linear = match readers[..] {
            [only] => is_factor(only) && branches.any(|it| std::ptr::eq(&it.formula, only)),
            _ => false,
        };
        // The loads beyond the end of a table are found only by following the load.
        let mut curves =
            std::iter::successors(tree.loads().and_then(|loads| project.curves.get(&loads.curve)), |curve| {
                match &curve.form {
                    Some(CurveForm::Rated(other, _)) => project.curves.get(other),
                    _ => None,
                }
            })
            .take(project.curves.len());
        let has_end =
            curves.any(|curve| !curve.extrapolate && !matches!(curve.form, Some(CurveForm::Distribution(_))));
        let reads_slope = |part: &Expr| match &part.kind {
            ExprKind::Text(id) => project.stability.get(id).is_some_and(|it| it.per_load.is_some()),
            _ => false,
        };
        !is_linear
            || has_end
            || formulas.iter().any(|formula| formula.has_part(&reads_slope))
            || formulas.iter().any(|formula| formula.mentions(&tree.questions[0].id))
    }

    /// Puts means in the place of all that varies with the load. Each path of modes comes with its first
    /// answer.
    pub(super) fn integrate_ranges(
        &mut self,
        hazard: &mut CompiledHazard<'p>,
        mut mode_paths: Vec<(Option<Arc<str>>, ModePath)>,
        scope: Scope<'p>,
    ) {
        let is_whole = hazard.scenarios.len() == hazard.paths.scenarios();
        if let Some((integrating, loads)) =
            self.integrating.take().zip(hazard.tree.loads()).filter(|_| is_whole)
        {
            let varies = self.graph.downstream(&integrating.shares);
            mode_paths
                .iter_mut()
                .filter(|(_, path)| path.alone.iter().any(|&alone| varies(alone)))
                .for_each(|(_, path)| self.add_bounds(path));
            let varies = self.graph.downstream(&integrating.shares);
            let newest = self.graph.nodes().next_back();
            let mut checks = vec![Vec::new(); loads.ranges.len()];
            for (at, check) in self.checks.iter().enumerate().skip(integrating.first_check) {
                if let Some(range) = check.range.filter(|_| varies(check.node) || varies(check.guard)) {
                    checks[range].push(at);
                }
            }
            let (mut next_scenario, mut paths) = (0, mode_paths.iter_mut().peekable());
            for (index, checks) in checks.into_iter().enumerate() {
                let (name, share) = (loads.ranges[index].0.as_str(), integrating.shares[index]);
                let mut means = Means {
                    graph: &mut self.binder.model.graph,
                    varies: &varies,
                    newest,
                    slots: IndexMap::new(),
                };
                let mut tolls = Vec::new();
                while let Some(scenario) = hazard.scenarios.get_mut(next_scenario) {
                    let steps = hazard.paths.path(next_scenario);
                    if steps[0].answer.answer.as_deref() != Some(name) {
                        break;
                    }
                    let probability = scenario.probability;
                    means.scenario(scenario, &steps, hazard.frequency);
                    let toll = scenario.toll.take_if(|toll| toll.nodes.iter().any(|&node| varies(node)));
                    tolls.extend(toll.map(|toll| (probability, toll)));
                    next_scenario += 1;
                }
                while let Some((_, path)) = paths.next_if(|(first, _)| first.as_deref() == Some(name)) {
                    for node in path
                        .alone
                        .iter_mut()
                        .chain(path.bounds.iter_mut().flat_map(|it| [&mut it.lower, &mut it.upper]))
                    {
                        *node = means.on_path(path.reaching, *node);
                    }
                    path.reaching = means.plain(path.reaching);
                }
                let thresholds = means.thresholds(&self.binder.model.intermediate);
                let (mut columns, means): (Vec<Node>, Vec<Slot>) = means.slots.into_iter().unzip();
                if means.is_empty() {
                    continue;
                }
                columns.extend(&thresholds);
                let mut graded = Vec::new();
                for (probability, toll) in tolls {
                    let column = columns.len();
                    columns.extend([probability].iter().chain(&toll.nodes));
                    graded.push(Graded { toll, column });
                }
                let failing = hazard.first_failing.filter(|&node| index == 0 && varies(node));
                columns.extend(failing);
                let watched = checks.iter().flat_map(|&at| [self.checks[at].node, self.checks[at].guard]);
                let roots: Vec<Node> = columns.iter().copied().chain(watched).collect();
                let place = &hazard.tree.questions[0].cases[0].place;
                let [reached, beyond] = self.reaching_ends(Range { loads, index }, place, scope);
                self.binder.model.ranges.push(IntegratedRange {
                    hazard: hazard.id,
                    name,
                    share,
                    reached,
                    beyond,
                    frequency: hazard.frequency,
                    panels: PANELS.div_ceil(loads.ranges.len()),
                    failing: failing.map(|_| columns.len() - 1),
                    kernel: Kernel::new(&self.binder.model.graph, &[share], &roots),
                    columns,
                    means,
                    thresholds: thresholds.len(),
                    graded,
                    checks,
                });
            }
        }
        hazard.mode_paths = mode_paths.into_iter().map(|(_, path)| path).collect();
    }

    /// The bounds of the means are not the means of the bounds, so the bounds get nodes of their own.
    fn add_bounds(&mut self, path: &mut ModePath) {
        let [lower, upper] = [0, 1].map(|side| {
            let bound = move |alone: &[f64]| Ok(unimodal_bounds(&chances(alone))[side].get());
            let function = self.function(format!("bound {side}"), || Arc::new(bound));
            self.graph.call(function, &path.alone)
        });
        path.bounds = Some(Bounds { lower, upper });
    }
}
