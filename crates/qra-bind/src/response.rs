//! What a stability analysis varies with: the load, and the draws of the uncertain inputs that it rests on.

use std::sync::Arc;

use qra_expr::{Binary, Kernel, Node, Op, Slot};
use qra_ground::Stability;
use qra_model::Diagnostic;
use qra_sliding::{Response, Solver, Stage};
use qra_stability::{Part, Span};

use crate::binder::Binder;
use crate::context::Range;
use crate::features::features;
use crate::input::NOT_DRAWN;

/// The most features with fixed soils. The points that must be solved grow severalfold with each.
const MOST_FEATURES: usize = 6;
/// The same with random soils.
const MOST_RANDOM_FEATURES: usize = 4;

/// The range itself or, if it has no end, a cell as wide as the one before it.
fn first_cell(range: Range) -> Span {
    let from = range.bounds().from;
    let before = range.index.checked_sub(1).map(|index| from - Range { index, ..range }.bounds().from);
    let width = before.unwrap_or(if from == 0.0 { 0.125 } else { 0.5 * from.abs() });
    Span { from, to: range.bounds().to.unwrap_or(from + width) }
}

impl<'p> Binder<'p> {
    fn is_draw(&self, node: Node) -> bool {
        let draws = |slot: Slot| {
            self.inputs.values().any(|input| input.draw.as_ref().is_some_and(|it| it.slot == slot))
        };
        matches!(*self.graph.op(node), Op::Slot(slot, _) if draws(slot))
    }

    pub(crate) fn rests_on_draws(&self, nodes: &[Node]) -> bool {
        self.graph.upstream(nodes.iter().copied()).into_iter().any(|node| self.is_draw(node))
    }

    /// `roots` are the solver's arguments. Gives the response, the response's arguments without the load, and `roots`
    /// at the point estimates.
    pub(crate) fn response(
        &mut self,
        solver: &Arc<Solver>,
        written: &Stability,
        mut roots: Vec<Node>,
        load: Option<(Slot, Range)>,
    ) -> (Response, Vec<Node>, Vec<Node>) {
        let (unset, zero) = (self.graph.constant(NOT_DRAWN), self.graph.constant(0.0));
        let slots_of = |binder: &Self, nodes: Vec<Node>| -> Vec<(Node, Slot, Node)> {
            let slot = |node: Node| {
                if let Op::Slot(slot, default) = *binder.graph.op(node) {
                    Some((node, slot, default))
                } else {
                    None
                }
            };
            nodes.into_iter().filter_map(slot).collect()
        };
        let mut at_point = roots.clone();
        for node in self.graph.upstream(roots.iter().copied()) {
            if self.is_draw(node) {
                at_point = self.graph.substitute(&at_point, node, unset);
            }
        }

        // An input with a list of values is solved for each, and not interpolated.
        let read = slots_of(
            self,
            self.graph.upstream_until(roots.iter().copied(), load.map(|(slot, _)| slot).as_slice()),
        );
        let draws = self
            .inputs
            .values()
            .filter_map(|input| input.draw.as_ref())
            .filter(|draw| !draw.law.is_discrete());
        let (draw_nodes, draws): (Vec<Node>, Vec<Slot>) = draws
            .filter_map(|draw| read.iter().find(|(_, slot, _)| *slot == draw.slot))
            .map(|&(node, slot, _)| (node, slot))
            .unzip();

        // A register's row can give a parameter that is otherwise drawn. The response must be told, as it reads no slot.
        let is_drawn = self.graph.downstream(&draws);
        let parameters: Vec<Slot> =
            self.project.parameters.keys().filter_map(|name| self.slot_of(name)).collect();
        let (mut held_nodes, mut held) = (Vec::new(), Vec::new());
        for &(node, _, default) in
            read.iter().rev().filter(|(node, slot, _)| is_drawn(*node) && parameters.contains(slot))
        {
            let is_given = self.graph.binary(Binary::NotEqual, node, default);
            held_nodes.extend([is_given, self.graph.select(is_given, node, zero)]);
            let slots = [(); 2].map(|()| self.graph.new_slot());
            let [is_given, given] = slots.map(|slot| self.graph.slot(slot, zero));
            let value = self.graph.select(is_given, given, default);
            roots = self.graph.substitute(&roots, node, value);
            held.extend(slots);
        }
        let varying: Vec<Slot> = draws.iter().copied().chain(load.map(|(slot, _)| slot)).collect();
        let features = features(&self.graph, &roots, &varying);
        let most = if written.is_random() { MOST_RANDOM_FEATURES } else { MOST_FEATURES };
        if features.len() > most && self.project.sampling.samples > 0 {
            let error = Diagnostic::error(format!(
                "{} things vary apart in this analysis, and at most {most} can be followed",
                features.len()
            ));
            let hint = "write some of its uncertain inputs as distributions in the soils themselves, or tie several to one";
            self.diagnostics.push(error.at(written.place(Part::Whole)).hint(hint));
        }
        let slots: Vec<Slot> = features.iter().map(|_| self.graph.new_slot()).collect();
        for (&feature, &slot) in features.iter().zip(&slots).rev() {
            let given = self.graph.slot(slot, zero);
            roots = self.graph.substitute(&roots, feature, given);
        }
        let stages = [(varying, features), (slots, roots)].map(|(inputs, outputs)| Stage {
            kernel: Kernel::new(&self.graph, &[&held[..], &inputs].concat(), &outputs),
            outputs,
        });
        let arguments =
            [stages[0].kernel.fixed(), stages[1].kernel.fixed(), &held_nodes, &draw_nodes].concat();
        (
            Response::new(
                solver.clone(),
                stages,
                [held.len(), draws.len()],
                load.map(|(_, range)| first_cell(range)),
            ),
            arguments,
            at_point,
        )
    }
}
