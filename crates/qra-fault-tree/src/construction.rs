//! Builds one module's diagram, racing several variable orders against each other.

use std::cmp::Reverse;

use crate::bdd::{Algebra, Bdd};
use crate::circuit::{Edge, Kind};
use crate::modules::Module;
use crate::node_table::{Decision, Full};
use crate::variable_order::{Orders, order, rules};
use crate::{STEPS_PER_NODE, with_stack};

const FIRST_RATION: u64 = 20_000;
/// The attempt that has come furthest gets this many times the fuel of each other one.
const LEADER_SHARE: u64 = 4;
/// From this ration on, the others run on a second core.
const SHARED_RATION: u64 = 24_000;
/// Nearly all the work lies in the last gates. So a module is given up if, after so many steps, so many gates are still
/// to do, and they are over a quarter of all.
const HOPELESS_STEPS: u64 = 9_000_000;
const HOPELESS_GATES: usize = 200;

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
        let (bdd, edges) = Bdd::over(&order)?;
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

/// What a race may take.
#[derive(Clone, Copy)]
pub(crate) struct Terms {
    pub nodes: usize,
    pub orders: Orders,
    /// Whether to stop early where there is little hope.
    pub may_give_up: bool,
}

/// Runs attempts one after another until one finishes, and gives its place.
fn run(attempts: &mut [Attempt], depth: usize) -> Option<usize> {
    with_stack(depth, || attempts.iter_mut().position(|attempt| attempt.advance().is_ok()))
}

/// Work is counted in steps, never in seconds, so the same order wins on every machine.
pub(crate) fn build(module: &Module, terms: Terms) -> Result<Built, Full> {
    let (mut untried, depth) = (rules(module, terms.orders).iter(), module.variables.len());
    let mut attempts: Vec<Attempt> = Vec::new();
    let (mut ration, mut spent) = (FIRST_RATION + 8 * module.size() as u64, 0);
    loop {
        // Most modules are done at the first turn, so the other orders are worked out only when needed.
        let first = match untried.next() {
            Some(&rule) => {
                attempts.push(Attempt::new(module, order(module, rule))?);
                attempts.len() - 1
            }
            None => {
                attempts.sort_by_key(|attempt| Reverse(attempt.progress()));
                ration += ration / 4;
                0
            }
        };
        let held: usize = attempts.iter().map(|attempt| attempt.bdd.table.nodes.len()).sum();
        let (room, running) = (terms.nodes.saturating_sub(held), &mut attempts[first..]);
        let granted = |at: usize| if first + at == 0 { ration } else { ration / LEADER_SHARE };
        let each = room / running.len().max(1);
        for (at, attempt) in running.iter_mut().enumerate() {
            (attempt.bdd.fuel, attempt.bdd.table.limit) = (granted(at), attempt.bdd.table.nodes.len() + each);
        }
        let winner = match running.split_at_mut_checked(1).ok_or(Full)? {
            (leader, others @ [_, ..]) if ration >= SHARED_RATION => {
                let (leader, other) = rayon::join(|| run(leader, depth), || run(others, depth));
                leader.or(other.map(|at| at + 1))
            }
            _ => run(running, depth),
        };
        if let Some(at) = winner {
            return Ok(attempts.swap_remove(first + at).finish());
        }
        spent += running.iter().enumerate().map(|(at, it)| granted(at) - it.bdd.fuel).sum::<u64>();
        let is_full = running.iter().any(|it| it.bdd.fuel > 0);
        let done = attempts.iter().map(|it| it.edges.len() - depth).max().unwrap_or(0);
        let is_hopeless =
            spent > HOPELESS_STEPS && module.gates.len() - done > HOPELESS_GATES.max(module.gates.len() / 4);
        if spent > (terms.nodes as u64).saturating_mul(STEPS_PER_NODE) || terms.may_give_up && is_hopeless {
            return Err(Full);
        }
        if is_full {
            make_room(&mut attempts);
        }
    }
}

/// At the node limit, the attempt with the least progress is dropped. The last one frees what it no longer needs.
fn make_room(attempts: &mut Vec<Attempt>) {
    attempts.sort_by_key(|attempt| Reverse(attempt.progress()));
    match &mut attempts[..] {
        [only] if only.collected_at != only.progress() => only.collect(),
        _ => drop(attempts.pop()),
    }
}
