//! From gates to a diagram, module by module; or to two that bound it.

use qra_stats::Probability;
use rayon::prelude::*;

use crate::circuit::{Circuit, Edge, Kind};
use crate::construction::{Built, Terms, build};
use crate::modules::Module;
use crate::node_table::{Decision, TERMINAL};
use crate::part::{Part, Variable};
use crate::variable_order::{Orders, Rule, order};
use crate::{Diagram, Error, Gate, with_stack};

/// The decisions that a bound keeps for each gate. More are slower, and seldom closer.
const KEPT: usize = 300;

/// A tree as far as it can be solved exactly.
pub struct Solution {
    circuit: Circuit,
    /// Whether each node is an event, or the top of a module that is solved.
    is_variable: Vec<bool>,
    at_rest: Vec<bool>,
    variables: Vec<Variable>,
    parts: Vec<Part>,
    node_limit: usize,
}

impl Diagram {
    /// Solves the tree under the gate `top`, with at most `node_limit` nodes at once.
    pub fn new(gates: &[Gate], top: usize, node_limit: usize) -> Result<Self, Error> {
        Solution::new(gates, top, node_limit, Orders::Current, false)?
            .exact()
            .map_err(|_| Error::TooLarge(node_limit))
    }
}

impl Solution {
    /// As [`Diagram::new`]. If it `may_give_up`, a module that is far beyond the limit is left early.
    pub fn new(
        gates: &[Gate],
        top: usize,
        node_limit: usize,
        orders: Orders,
        may_give_up: bool,
    ) -> Result<Self, Error> {
        let mut terms = Terms { nodes: node_limit, orders, may_give_up };
        let circuit = Circuit::new(gates, top)?.simplified();
        let (independent, count) = (circuit.independent(), circuit.nodes.len());
        let mut it = Self {
            is_variable: independent.clone(),
            at_rest: circuit.values_at_rest(),
            variables: vec![Variable::Event(0); count],
            parts: Vec::new(),
            node_limit: terms.nodes,
            circuit,
        };
        // All that lies above a module that is too large is left to the bounds too.
        let mut is_open = vec![false; count];
        for index in 0..count {
            let node = &it.circuit.nodes[index];
            is_open[index] = node.inputs.iter().any(|input| is_open[input.node()]);
            if let Kind::Event(event) = node.kind {
                it.variables[index] = Variable::Event(event);
            } else if independent[index] && node.kind != Kind::False && !is_open[index] {
                let module = it.module(index);
                if let Ok(built) = build(&module, terms) {
                    terms.nodes = terms.nodes.saturating_sub(built.nodes.len());
                    it.variables[index] = Variable::Part(it.parts.len());
                    it.parts.push(it.part(index, &module, built));
                } else {
                    is_open[index] = true;
                }
            }
            it.is_variable[index] &= !is_open[index];
        }
        Ok(it)
    }

    fn module(&self, top: usize) -> Module {
        Module::under(&self.circuit, top, &self.is_variable, &self.at_rest)
    }

    fn part(&self, top: usize, module: &Module, built: Built) -> Part {
        Part {
            variables: built.order.iter().map(|&it| self.variables[module.variables[it]]).collect(),
            nodes: built.nodes,
            root: built.root.negated_if(self.at_rest[top]),
            coherent: module.is_coherent(self.at_rest[top]),
        }
    }

    /// The top may be a constant, an event or a negation, so it gets a part of its own.
    fn finish(&self, mut parts: Vec<Part>, variable: Variable) -> Diagram {
        let top = self.circuit.top;
        let (constant, negated) = (top.node() == 0, top.is_negated() != self.at_rest[top.node()]);
        let decision = (!constant).then_some(Decision { level: 0, low: Edge::FALSE, high: Edge::TRUE });
        parts.push(Part {
            variables: Vec::from_iter(decision.map(|_| variable)),
            nodes: [TERMINAL].into_iter().chain(decision).collect(),
            root: Edge::to(usize::from(!constant)).negated_if(negated),
            coherent: constant || !negated,
        });
        Diagram { parts }
    }

    /// Its diagram; or itself, if a module was too large.
    pub fn exact(mut self) -> Result<Diagram, Box<Self>> {
        let top = self.circuit.top.node();
        if !self.is_variable[top] {
            return Err(Box::new(self));
        }
        let parts = std::mem::take(&mut self.parts);
        Ok(self.finish(parts, self.variables[top]))
    }

    /// The events that are left after simplification, in order.
    pub fn events(&self) -> Vec<usize> {
        let used = self.circuit.nodes.iter().zip(self.circuit.uses()).filter(|(_, uses)| *uses > 0);
        let mut events = Vec::from_iter(
            used.filter_map(|(it, _)| if let Kind::Event(event) = it.kind { Some(event) } else { None }),
        );
        events.sort_unstable();
        events
    }

    /// Diagrams whose probabilities are a lower and an upper bound on the top's, whatever those of the events are. They
    /// are closest near those that `event` gives.
    pub fn bounds(&self, event: impl Fn(usize) -> Probability) -> Result<[Diagram; 2], Error> {
        let top = self.circuit.top;
        if self.is_variable[top.node()] {
            return Ok([(); 2].map(|()| self.finish(self.parts.clone(), self.variables[top.node()])));
        }
        let (module, solved) = (self.module(top.node()), Diagram { parts: self.parts.clone() });
        let parts = solved.part_chances(&event);
        let chances =
            Vec::from_iter(module.variables.iter().map(|&it| self.variables[it].chances(&parts, &event)));
        let kept = (self.node_limit / 8).clamp(1, KEPT);
        let with_rule = |rule: Rule| {
            let bounds = || {
                crate::bounds::bounds(&module, order(&module, rule), &chances, kept, crate::NODE_LIMIT / 4)
            };
            let mut found = with_stack(chances.len(), bounds).ok()?.map(|built| {
                let parts = [&self.parts[..], &[self.part(top.node(), &module, built)]].concat();
                self.finish(parts, Variable::Part(self.parts.len()))
            });
            found.rotate_left(usize::from(top.is_negated()));
            Some(found)
        };
        // No one order suits every tree, so each bound is the closest of several.
        let all: Vec<_> = crate::variable_order::rules(&module, Orders::Current)
            .par_iter()
            .filter_map(|&it| with_rule(it))
            .collect();
        let closest = |side: usize, sign: f64| {
            let value = |it: &&Diagram| sign * it.probability(&event).get();
            all.iter().map(|it| &it[side]).max_by(|a, b| value(a).total_cmp(&value(b))).cloned()
        };
        closest(0, 1.0).zip(closest(1, -1.0)).map(Into::into).ok_or(Error::TooLarge(self.node_limit))
    }
}
