//! A project's fault trees, over independent events.

use std::collections::BTreeMap;
use std::sync::Arc;

use qra_fault_tree::{Connective, Gate, Input};
use qra_model::{EventKind, Logic, Quantity};

/// The fault trees over independent events, and their diagrams.
pub struct SolvedLogic<'p> {
    /// The project's gates, then those added here.
    pub gates: Vec<qra_fault_tree::Gate>,
    pub events: Vec<BasicEvent<'p>>,
    /// For each set of top events that occur or do not; none after an error.
    pub solved: BTreeMap<Vec<Literal<'p>>, Option<Solved>>,
}

/// That a tree's top event occurs, or that it does not.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal<'p> {
    /// Its id.
    pub tree: &'p str,
    pub occurs: bool,
}

impl<'p> Literal<'p> {
    pub fn occurs(tree: &'p str) -> Self {
        Self { tree, occurs: true }
    }
}

pub struct BasicEvent<'p> {
    pub name: String,
    pub cause: Cause<'p>,
}

#[derive(Clone, Copy)]
pub enum Cause<'p> {
    Own(&'p Quantity),
    /// This many members of the group together.
    Common(&'p qra_model::CcfGroup, usize),
}

#[derive(Clone)]
pub struct Solved {
    pub diagram: Arc<qra_fault_tree::Diagram>,
    /// If the tree is too large, a lower bound. `diagram` is then an upper one.
    pub lower: Option<Arc<qra_fault_tree::Diagram>>,
    pub events: Arc<[usize]>,
    pub function: qra_expr::FunctionId,
}

impl<'p> SolvedLogic<'p> {
    /// Puts in house events' states, and makes each member of a common-cause group a gate over its causes.
    pub fn expand(logic: &'p Logic) -> Self {
        let mut expanded = Self { gates: logic.gates.clone(), events: Vec::new(), solved: BTreeMap::new() };
        let mut stands_for = vec![Input::House(false); logic.events.len()];
        for (input, (name, event)) in stands_for.iter_mut().zip(&logic.events) {
            *input = match &event.kind {
                EventKind::Basic(quantity) => expanded.add_event(name.clone(), Cause::Own(quantity)),
                EventKind::House(state) => Input::House(*state),
                EventKind::Member(_) => continue,
            };
        }
        for group in logic.common_cause.values() {
            let mut causes = vec![Vec::new(); group.members.len()];
            for members in group.model.events(group.members.len()).unwrap_or_default() {
                let names: Vec<&str> = members.iter().map(|&member| group.members[member].as_str()).collect();
                let event =
                    expanded.add_event(format!("[{}]", names.join(" ")), Cause::Common(group, members.len()));
                members.iter().for_each(|&member| causes[member].push(event));
            }
            for (member, causes) in group.members.iter().zip(causes) {
                let gate = expanded.add_gate(Connective::Or, causes);
                logic
                    .events
                    .get_index_of(member)
                    .into_iter()
                    .for_each(|index| stands_for[index] = Input::Gate(gate));
            }
        }
        for input in expanded.gates[..logic.gates.len()].iter_mut().flat_map(|gate| &mut gate.inputs) {
            if let Input::Event(event) = *input {
                *input = stands_for[event];
            }
        }
        expanded
    }

    fn add_event(&mut self, name: String, cause: Cause<'p>) -> Input {
        self.events.push(BasicEvent { name, cause });
        Input::Event(self.events.len() - 1)
    }

    pub fn add_gate(&mut self, connective: Connective, inputs: Vec<Input>) -> usize {
        self.gates.push(Gate::new(connective, inputs));
        self.gates.len() - 1
    }
}
