//! Builds one module's diagram, racing several variable orders against each other.

use std::cmp::Reverse;

use crate::STEPS_PER_NODE;
use crate::bdd::Bdd;
use crate::circuit::{Edge, Kind};
use crate::modules::Module;
use crate::node_table::{Decision, Full, NodeTable};
use crate::variable_order::{order, rules};

const FIRST_RATION: u64 = 20_000;
/// The attempt that has come furthest gets this many times the fuel of each other one.
const LEADER_SHARE: u64 = 4;

pub(crate) struct Built {
    /// The variable order: the module's variable at each level.
    pub order: Vec<usize>,
    pub nodes: Vec<Decision>,
    pub root: Edge,
}

/// The number of finished nodes, then the depth of the operand stack.
type Progress = (usize, Reverse<usize>);

/// The construction under one variable order. It can be suspended and resumed.
struct Attempt<'m> {
    module: &'m Module,
    order: Vec<usize>,
    bdd: Bdd,
    /// The diagram of each variable and finished gate that is still needed.
    edges: Vec<Edge>,
    uses_left: Vec<usize>,
    /// The operand stack of the current gate. Its top two are combined next.
    operands: Vec<Edge>,
    /// Its progress at the last garbage collection.
    collected_at: Progress,
}

impl<'m> Attempt<'m> {
    fn new(module: &'m Module, order: Vec<usize>) -> Result<Self, Full> {
        let mut bdd = Bdd { table: NodeTable::new(usize::MAX), fuel: 0 };
        let mut edges = vec![Edge::FALSE; order.len()];
        for (&variable, level) in order.iter().zip(0..) {
            edges[variable] = bdd.decide(level, Edge::FALSE, Edge::TRUE)?;
        }
        let mut uses_left = vec![0; module.size()];
        module.gates.iter().flat_map(|(_, inputs)| inputs).for_each(|input| uses_left[input.node()] += 1);
        Ok(Self { module, order, bdd, edges, uses_left, operands: Vec::new(), collected_at: (0, Reverse(0)) })
    }

    /// Goes on until it has finished, or is out of fuel or of room.
    fn advance(&mut self) -> Result<(), Full> {
        while let Some((kind, inputs)) = self.module.gates.get(self.edges.len() - self.order.len()) {
            if self.operands.is_empty() {
                self.operands = inputs.iter().map(|input| input.through(&self.edges)).collect();
                // Working upward from the lowest level, each step adds to the top of what has been built.
                self.operands.sort_by_key(|&operand| self.bdd.level(operand));
                for input in inputs {
                    self.uses_left[input.node()] -= 1;
                    if self.uses_left[input.node()] == 0 {
                        self.edges[input.node()] = Edge::FALSE;
                    }
                }
            }
            while let [.., a, b] = self.operands[..] {
                let (result, taken) = match *kind {
                    Kind::AtLeast(k) => {
                        let upward: Vec<Edge> = self.operands.iter().rev().copied().collect();
                        (self.bdd.at_least(k, &upward)?, upward.len())
                    }
                    Kind::Xor => (self.bdd.xor(a, b)?, 2),
                    _ => (self.bdd.and(a, b)?, 2),
                };
                self.operands.truncate(self.operands.len() - taken);
                self.operands.push(result);
            }
            self.edges.append(&mut self.operands);
        }
        Ok(())
    }

    fn progress(&self) -> Progress {
        (self.edges.len(), Reverse(self.operands.len()))
    }

    fn collect(&mut self) {
        let finished = self.edges.len();
        self.edges.append(&mut self.operands);
        self.bdd.table.collect(&mut self.edges);
        self.operands = self.edges.split_off(finished);
        self.collected_at = self.progress();
    }

    fn finish(self) -> Built {
        let (nodes, root) = self.bdd.table.into_nodes(self.edges.last().copied().unwrap_or_default());
        Built { order: self.order, nodes, root }
    }
}

/// Work is counted in steps, never in seconds, so the same order wins on every machine.
pub(crate) fn build(module: &Module, limit: usize) -> Result<Built, Full> {
    let mut untried = rules(module).iter();
    let mut attempts: Vec<Attempt> = Vec::new();
    let mut fuel_left = (limit as u64).saturating_mul(STEPS_PER_NODE);
    let mut ration = FIRST_RATION + 8 * module.size() as u64;
    let mut turn = 0;
    loop {
        // Most modules are done at the first turn, so the other orders are worked out only when needed.
        if turn == attempts.len() {
            if let Some(&rule) = untried.next() {
                attempts.push(Attempt::new(module, order(module, rule))?);
            } else {
                attempts.sort_by_key(|attempt| Reverse(attempt.progress()));
                (turn, ration) = (0, ration + ration / 4);
            }
        }
        let held: usize = attempts.iter().map(|attempt| attempt.bdd.table.nodes.len()).sum();
        let racing = attempts.len();
        let attempt = attempts.get_mut(turn).ok_or(Full)?;
        let granted = if turn == 0 { ration } else { ration / LEADER_SHARE };
        attempt.bdd.table.limit = (limit + attempt.bdd.table.nodes.len()).saturating_sub(held);
        attempt.bdd.fuel = granted;
        if attempt.advance().is_ok() {
            return Ok(attempts.swap_remove(turn).finish());
        }
        fuel_left = fuel_left.checked_sub(granted - attempt.bdd.fuel).ok_or(Full)?;
        if attempt.bdd.fuel == 0 {
            turn += 1;
        } else if racing > 1 {
            // At the node limit, the attempt with the least progress is dropped to free its nodes.
            attempts.sort_by_key(|attempt| Reverse(attempt.progress()));
            attempts.pop();
            turn = 0;
        } else if attempt.collected_at == attempt.progress() {
            attempts.clear();
        } else {
            attempt.collect();
        }
    }
}
