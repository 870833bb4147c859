//! The diagram of one module.

use qra_stats::Probability;

use crate::circuit::Edge;
use crate::node_table::Decision;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Variable {
    Event(usize),
    /// An earlier part.
    Part(usize),
}

impl Variable {
    pub(crate) fn chances(self, parts: &[Chances], event: impl Fn(usize) -> Probability) -> Chances {
        match self {
            Self::Event(number) => [event(number).get(), event(number).complement().get()],
            Self::Part(part) => parts[part],
        }
    }
}

/// The diagram of one module.
#[derive(Debug, Clone)]
pub(crate) struct Part {
    /// By level.
    pub variables: Vec<Variable>,
    pub nodes: Vec<Decision>,
    pub root: Edge,
    pub coherent: bool,
}

/// The chances of being true and of being false. Both are carried, because taking a probability near 1
/// from 1 would lose all the digits of a small one.
pub(crate) type Chances = [f64; 2];

pub(crate) fn along<T: Copy>(edge: Edge, chances: &[[T; 2]]) -> [T; 2] {
    let [yes, no] = chances[edge.node()];
    if edge.is_negated() { [no, yes] } else { [yes, no] }
}

/// A node's chances, from those of the variables and of the nodes before it.
pub(crate) fn mixed(node: &Decision, variables: &[Chances], nodes: &[Chances]) -> Chances {
    let ([p, q], low, high) =
        (variables[node.level as usize], along(node.low, nodes), along(node.high, nodes));
    [p * high[0] + q * low[0], p * high[1] + q * low[1]]
}

impl Part {
    /// The chances of each node, from those of the variables.
    pub(crate) fn node_chances(&self, variables: &[Chances], out: &mut Vec<Chances>) {
        out.clear();
        out.reserve(self.nodes.len());
        out.push([0.0, 1.0]);
        for node in &self.nodes[1..] {
            out.push(mixed(node, variables, out));
        }
    }

    pub(crate) fn variable_chances(
        &self,
        parts: &[Chances],
        event: impl Fn(usize) -> Probability,
        out: &mut Vec<Chances>,
    ) {
        out.clear();
        out.extend(self.variables.iter().map(|variable| variable.chances(parts, &event)));
    }
}
