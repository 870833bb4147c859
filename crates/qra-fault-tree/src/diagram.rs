//! A solved tree, and the probability of its top event.

use qra_stats::Probability;

use crate::circuit::{Circuit, Edge, Kind};
use crate::construction::build;
use crate::modules::Module;
use crate::node_table::Decision;
use crate::{Error, Gate, with_stack};

#[derive(Debug, Clone, Copy)]
pub(crate) enum Variable {
    Event(usize),
    /// An earlier part.
    Part(usize),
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

/// A fault tree as binary decision diagrams, one for each of its independent modules.
#[derive(Debug, Clone)]
pub struct Diagram {
    /// Each follows those that it uses, and the last is the top.
    pub(crate) parts: Vec<Part>,
}

/// The chances of being true and of being false. Both are carried, because taking a probability near 1
/// from 1 would lose all the digits of a small one.
pub(crate) type Chances = [f64; 2];

pub(crate) fn along<T: Copy>(edge: Edge, chances: &[[T; 2]]) -> [T; 2] {
    let [yes, no] = chances[edge.node()];
    if edge.is_negated() { [no, yes] } else { [yes, no] }
}

impl Part {
    /// The expected value of each node and of its negation, where the terminal has the value `[false, true]`.
    pub(crate) fn expectations(&self, variables: &[Chances], terminal: Chances, out: &mut Vec<Chances>) {
        out.clear();
        out.reserve(self.nodes.len());
        out.push(terminal);
        for node in &self.nodes[1..] {
            let ([p, q], low, high) =
                (variables[node.level as usize], along(node.low, out), along(node.high, out));
            out.push([p * high[0] + q * low[0], p * high[1] + q * low[1]]);
        }
    }

    pub(crate) fn variable_chances(
        &self,
        parts: &[Chances],
        event: impl Fn(usize) -> Probability,
        out: &mut Vec<Chances>,
    ) {
        out.clear();
        out.extend(self.variables.iter().map(|variable| match *variable {
            Variable::Event(number) => [event(number).get(), event(number).complement().get()],
            Variable::Part(part) => parts[part],
        }));
    }
}

impl Diagram {
    /// Solves the tree under the gate `top`, with at most `node_limit` nodes at once.
    pub fn new(gates: &[Gate], top: usize, node_limit: usize) -> Result<Self, Error> {
        let circuit = Circuit::new(gates, top)?.simplified();
        let (independent, at_rest) = (circuit.independent(), circuit.values_at_rest());
        let mut variables = vec![Variable::Event(0); circuit.nodes.len()];
        let mut parts: Vec<Part> = Vec::new();
        let mut room = node_limit;
        for (index, node) in circuit.nodes.iter().enumerate().filter(|(index, _)| independent[*index]) {
            if let Kind::Event(event) = node.kind {
                variables[index] = Variable::Event(event);
            } else if node.kind != Kind::False {
                let module = Module::under(&circuit, index, &independent, &at_rest);
                let built = with_stack(module.variables.len(), || build(&module, room))
                    .map_err(|_| Error::TooLarge(node_limit))?;
                room = room.saturating_sub(built.nodes.len());
                parts.push(Part {
                    variables: built
                        .order
                        .iter()
                        .map(|&variable| variables[module.variables[variable]])
                        .collect(),
                    nodes: built.nodes,
                    root: built.root.negated_if(at_rest[index]),
                    coherent: module.is_coherent(at_rest[index]),
                });
                variables[index] = Variable::Part(parts.len() - 1);
            }
        }
        // The top may be a constant, an event or a negation, so it gets a part of its own.
        let top = circuit.top;
        let terminal = Decision { level: crate::node_table::TERMINAL, low: Edge::FALSE, high: Edge::FALSE };
        let (constant, negated) = (top.node() == 0, top.is_negated() != at_rest[top.node()]);
        parts.push(Part {
            variables: if constant { Vec::new() } else { vec![variables[top.node()]] },
            nodes: [terminal, Decision { level: 0, low: Edge::FALSE, high: Edge::TRUE }]
                [..if constant { 1 } else { 2 }]
                .to_vec(),
            root: Edge::to(usize::from(!constant)).negated_if(negated),
            coherent: constant || !negated,
        });
        Ok(Self { parts })
    }

    /// The events that are left after simplification, in order. No other event affects the top.
    pub fn events(&self) -> Vec<usize> {
        let variables = self.parts.iter().flat_map(|part| &part.variables);
        let mut events: Vec<usize> = variables
            .filter_map(|v| if let Variable::Event(event) = v { Some(*event) } else { None })
            .collect();
        events.sort_unstable();
        events
    }

    /// The number of nodes in all its diagrams.
    pub fn size(&self) -> usize {
        self.parts.iter().map(|part| part.nodes.len() - 1).sum()
    }

    /// True if no event's occurrence can prevent the top event. False if a NOT or XOR gate may let one.
    pub fn is_coherent(&self) -> bool {
        self.parts.iter().all(|part| part.coherent)
    }

    /// The exact probability of the top event, given that of each event.
    pub fn probability(&self, event: impl Fn(usize) -> Probability) -> Probability {
        let top = self.part_chances(&event).last().map_or(0.0, |chances| chances[0]);
        // It is a weighted mean of zeros and ones, so only rounding can take it past 1.
        Probability::new(top).unwrap_or(Probability::ONE)
    }

    /// The same probability as a formula, in terms of the caller's own. `event` gives the chances that an
    /// event does and does not occur; `mix([p, q], high, low)` makes *p* × *high* + *q* × *low*.
    pub fn expand<T: Copy>(
        &self,
        [zero, one]: [T; 2],
        event: impl Fn(usize) -> [T; 2],
        mut mix: impl FnMut([T; 2], T, T) -> T,
    ) -> T {
        let mut parts: Vec<[T; 2]> = Vec::new();
        for part in &self.parts {
            let mut nodes = vec![[zero, one]];
            for node in &part.nodes[1..] {
                let variable = match part.variables[node.level as usize] {
                    Variable::Event(number) => event(number),
                    Variable::Part(part) => parts[part],
                };
                let (high, low) = (along(node.high, &nodes), along(node.low, &nodes));
                nodes.push([0, 1].map(|side| mix(variable, high[side], low[side])));
            }
            parts.push(along(part.root, &nodes));
        }
        parts.last().map_or(zero, |top| top[0])
    }

    pub(crate) fn part_chances(&self, event: &impl Fn(usize) -> Probability) -> Vec<Chances> {
        let (mut parts, mut variables, mut nodes) =
            (Vec::with_capacity(self.parts.len()), Vec::new(), Vec::new());
        for part in &self.parts {
            part.variable_chances(&parts, event, &mut variables);
            part.expectations(&variables, [0.0, 1.0], &mut nodes);
            parts.push(along(part.root, &nodes));
        }
        parts
    }
}
