//! What varies within a load range, as a slot that is given its mean over the range.

use indexmap::IndexMap;
use qra_event_tree::Branch;
use qra_expr::Binary::{AtLeast, AtMost, Greater, Less};
use qra_expr::{Binary, Graph, Node, Op, Slot, Unary};
use rustc_hash::FxHashSet;

use crate::hazard::{Scenario, Step};

/// The means of one range.
pub struct Means<'m> {
    pub graph: &'m mut Graph,
    /// Whether a node varies with the load. It knows those up to `newest`.
    pub varies: &'m dyn Fn(Node) -> bool,
    pub newest: Option<Node>,
    pub slots: IndexMap<Node, Slot>,
}

impl Means<'_> {
    /// The slot that takes the mean of `node`, which must vary with the load.
    fn of(&mut self, node: Node) -> Node {
        let slot = *self.slots.entry(node).or_insert_with(|| self.graph.new_slot());
        self.graph.slot(slot, node)
    }

    /// The mean of a value over all the events of the range.
    pub fn plain(&mut self, node: Node) -> Node {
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
    pub fn on_path(&mut self, probability: Node, value: Node) -> Node {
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
    pub fn thresholds(&mut self, skipped: &FxHashSet<Node>) -> Vec<Node> {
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

    /// Replaces each node of a scenario that varies with the load by its mean.
    pub fn scenario(
        &mut self,
        scenario: &mut Scenario,
        steps: &[Branch<Step, Node>],
        hazard_frequency: Node,
    ) {
        let probability = scenario.probability;
        let exposed = scenario.exposures.iter_mut().flat_map(|it| {
            [
                &mut it.people,
                &mut it.presence,
                &mut it.chance,
                &mut it.deaths,
                &mut it.reach,
                &mut it.met,
                &mut it.risk,
            ]
        });
        let damaged =
            scenario.damages.iter_mut().flat_map(|it| [&mut it.hit, &mut it.expected, &mut it.loss]);
        let members = scenario.breakdowns.iter_mut().flat_map(|it| [&mut it.holds, &mut it.fatalities]);
        let own = [
            &mut scenario.fatalities,
            &mut scenario.economic_loss,
            &mut scenario.fails,
            &mut scenario.background,
        ];
        for node in own.into_iter().chain(exposed).chain(members).chain(damaged) {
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
