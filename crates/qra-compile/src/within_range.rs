//! What varies within a load range, as its mean over the range.
//!
//! A tree is compiled once for each range, with a slot that picks the load. Each result that reads that slot
//! is then replaced by a slot of its own, which is given the integral when the model is evaluated.

use std::sync::Arc;

use indexmap::IndexMap;
use qra_event_tree::Branch;
use qra_event_tree::failure_modes::unimodal_bounds;
use qra_expr::{Binary, Expr, ExprKind, Graph, Kernel, Node, Op, Slot, Unary};
use qra_graph::{Bounds, CompiledHazard, Graded, IntegratedRange, ModePath, Scenario, Step};
use qra_model::{Branches, Correction, CurveForm, Formula, Tree};
use rustc_hash::FxHashSet;

use crate::compiler::{Compiler, Integrating};
use crate::context::{Range, Scope};
use crate::load::chances;

/// A hazard's ranges start from about this many panels together.
const PANELS: usize = 32;

/// The means of one range.
struct Means<'m> {
    graph: &'m mut Graph,
    /// Whether a node varies with the load. It knows those up to `newest`.
    varies: &'m dyn Fn(Node) -> bool,
    newest: Option<Node>,
    slots: IndexMap<Node, Slot>,
}

impl Means<'_> {
    /// `node` must vary with the load.
    fn of(&mut self, node: Node) -> Node {
        let slot = *self.slots.entry(node).or_insert_with(|| self.graph.new_slot());
        self.graph.slot(slot, node)
    }

    fn plain(&mut self, node: Node) -> Node {
        if (self.varies)(node) { self.of(node) } else { node }
    }

    /// `above` over `below`, or `otherwise` where nothing happens.
    fn ratio(&mut self, above: Node, below: Node, otherwise: Node) -> Node {
        let zero = self.graph.constant(0.0);
        let (happens, ratio) = (
            self.graph.binary(Binary::Greater, below, zero),
            self.graph.binary(Binary::Divide, above, below),
        );
        self.graph.select(happens, ratio, otherwise)
    }

    /// The mean of a value over the events on a path.
    fn on_path(&mut self, probability: Node, value: Node) -> Node {
        if !(self.varies)(value) {
            return value;
        }
        let product = self.graph.binary(Binary::Multiply, probability, value);
        let (above, below) = (self.of(product), self.plain(probability));
        self.ratio(above, below, value)
    }

    /// Each answer's probability given those before it. A condition on the load counts with the answer before
    /// it.
    fn branches(&mut self, steps: &[Branch<Step, Node>]) -> Vec<Node> {
        let (mut so_far, mut branches) = (self.graph.constant(1.0), Vec::new());
        for part in steps.chunk_by(|_, next| next.answer.answer.is_none()) {
            let before = so_far;
            so_far = part
                .iter()
                .fold(so_far, |all, step| self.graph.binary(Binary::Multiply, all, step.probability));
            branches.push(if part.iter().any(|step| (self.varies)(step.probability)) {
                let (above, below) = (self.of(so_far), self.plain(before));
                self.ratio(above, below, part[0].probability)
            } else {
                part[0].probability
            });
        }
        branches
    }

    /// Each comparison that the means rest on, and its opposite. With those, the integral closes in on every
    /// threshold, and cannot pass over a narrow band of loads between two.
    fn thresholds(&mut self, skipped: &FxHashSet<Node>) -> Vec<Node> {
        use Binary::{AtLeast, AtMost, Greater, Less};
        let (mut pending, mut seen): (Vec<Node>, _) =
            (self.slots.keys().copied().collect(), FxHashSet::default());
        let mut thresholds = Vec::new();
        while let Some(node) = pending.pop() {
            if (Some(node) > self.newest || (self.varies)(node)) && seen.insert(node) {
                pending.extend(self.graph.op(node).operands());
                thresholds.extend(Some(node).filter(|node| !skipped.contains(node)));
            }
        }
        thresholds.sort_unstable();
        let (zero, mut tests) = (self.graph.constant(0.0), Vec::new());
        for node in thresholds {
            let test = match *self.graph.op(node) {
                Op::Binary(Less | AtMost | Greater | AtLeast, _) => node,
                Op::Unary(Unary::Abs, inner) => self.graph.binary(Less, inner, zero),
                _ => continue,
            };
            tests.extend([test, self.graph.unary(Unary::Not, test)]);
        }
        tests
    }

    fn scenario(&mut self, scenario: &mut Scenario, steps: &[Branch<Step, Node>], hazard_frequency: Node) {
        let probability = scenario.probability;
        let exposed = scenario
            .exposures
            .iter_mut()
            .flat_map(|it| [&mut it.people, &mut it.presence, &mut it.chance, &mut it.deaths]);
        let members = scenario.breakdowns.iter_mut().flat_map(|it| [&mut it.holds, &mut it.fatalities]);
        let own = [&mut scenario.fatalities, &mut scenario.economic_loss, &mut scenario.fails];
        for node in own.into_iter().chain(exposed).chain(members) {
            *node = self.on_path(probability, *node);
        }
        if (self.varies)(scenario.guard) {
            let (share, zero) = (self.of(scenario.guard), self.graph.constant(0.0));
            scenario.guard = self.graph.binary(Binary::Greater, share, zero);
        }
        if (self.varies)(probability) {
            (scenario.branches, scenario.probability) = (Some(self.branches(steps)), self.of(probability));
            scenario.frequency = self.graph.binary(Binary::Multiply, hazard_frequency, scenario.probability);
        }
    }
}

impl<'p> Compiler<'p> {
    /// Prepares for a hazard's tree.
    pub(super) fn start_ranges(&mut self, tree: &'p Tree) {
        let project = self.project;
        let loads = tree
            .loads()
            .filter(|loads| project.has(Correction::IntegratedLoads) && (self.is_strict || !loads.at_median));
        self.integrating = loads.map(|loads| Integrating {
            shares: loads.ranges.iter().map(|_| self.model.graph.new_slot()).collect(),
            first_check: self.model.checks.len(),
            mixes_loads: self.mixes_loads(tree),
        });
    }

    fn mixes_loads(&self, tree: &'p Tree) -> bool {
        let project = self.project;
        let groups = tree.outcomes.iter().flat_map(|outcome| outcome.groups()).map(|id| &project.groups[id]);
        let quantities =
            tree.quantities().chain(groups.flat_map(|group| group.presence.iter().chain([&group.people])));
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
        !is_linear || has_end || formulas.iter().any(|formula| formula.mentions(&tree.questions[0].id))
    }

    /// The share of a range's events that exceed the load on a path.
    pub(super) fn share_exceeding(&mut self, range: Range<'p>) -> Node {
        let half = self.graph.constant(0.5);
        let slot = self.integrating.as_ref().and_then(|hazard| hazard.shares.get(range.index).copied());
        slot.map_or(half, |slot| self.graph.slot(slot, half))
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
                let mut means =
                    Means { graph: &mut self.model.graph, varies: &varies, newest, slots: IndexMap::new() };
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
                let thresholds = means.thresholds(&self.model.intermediate);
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
                let [reached, beyond] =
                    [index, index + 1].map(|index| self.reaching(Range { loads, index }, place, scope));
                self.model.ranges.push(IntegratedRange {
                    hazard: hazard.id,
                    name,
                    share,
                    reached,
                    beyond,
                    frequency: hazard.frequency,
                    panels: PANELS.div_ceil(loads.ranges.len()),
                    failing: failing.map(|_| columns.len() - 1),
                    kernel: Kernel::new(&self.model.graph, &[share], &roots),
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
