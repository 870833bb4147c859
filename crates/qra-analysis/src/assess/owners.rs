//! Which input, and which hazards, each call of a function serves.

use std::collections::BTreeMap;

use qra_expr::{Node, Op};
use qra_graph::Evaluation;
use qra_model::Quantity;
use rustc_hash::FxHashMap;

/// Each call is compared with this many inputs at most, which keeps a generated project quick.
const MOST_COMPARED: usize = 500;

pub(super) struct Owners<'e> {
    eval: &'e Evaluation<'e, 'e>,
    /// The inputs that are expressions, by where each starts.
    inputs: BTreeMap<(&'e str, usize), &'e Quantity>,
    hazards: FxHashMap<Node, Vec<&'e str>>,
}

impl<'e> Owners<'e> {
    pub(super) fn of(eval: &'e Evaluation<'e, 'e>) -> Self {
        let (graph, mut hazards) = (&eval.model.graph, FxHashMap::<Node, Vec<&str>>::default());
        for hazard in eval.variant.hazards.iter().filter(|_| eval.variant.hazards.len() > 1) {
            let losses = hazard.scenarios.iter().flat_map(|scenario| {
                scenario.exposures.iter().map(|group| group.chance).chain([scenario.economic_loss])
            });
            let read = graph.upstream(losses.chain([hazard.pll, hazard.frequency]));
            for node in read.into_iter().filter(|&node| matches!(graph.op(node), Op::Call(..))) {
                hazards.entry(node).or_default().push(hazard.id);
            }
        }
        let quantities = eval.model.inputs.values().map(|input| input.quantity);
        Self { eval, inputs: quantities.map(|it| (it.formula.place().position(), it)).collect(), hazards }
    }

    /// None where several inputs have the same call.
    pub(super) fn input(&self, call: Node) -> Option<String> {
        let place = self.eval.model.places.get(&call)?;
        let (file, at) = place.position();
        let (&(its_file, start), quantity) = self.inputs.range(..=(file, at)).next_back()?;
        let is_within = its_file == file && at < start + quantity.formula.place().text().len();
        let rivals =
            || self.inputs.values().take(MOST_COMPARED).filter(|it| it.formula.text().contains(place.text()));
        (is_within
            && rivals()
                .all(|it| it.key == quantity.key || quantity.label.is_some() && it.label == quantity.label))
        .then(|| quantity.key.clone())
    }

    /// None where every hazard rests on it.
    pub(super) fn hazards(&self, call: Node) -> Vec<String> {
        let some = self.hazards.get(&call).filter(|ids| ids.len() < self.eval.variant.hazards.len());
        some.into_iter().flatten().map(|&id| id.to_owned()).collect()
    }
}
