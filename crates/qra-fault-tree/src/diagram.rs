//! A solved tree, and the probability of its top event.

use qra_stats::Probability;

use crate::part::{Chances, Part, Variable, along};

/// A fault tree as binary decision diagrams, one for each of its independent modules.
#[derive(Debug, Clone)]
pub struct Diagram {
    /// Each follows those that it uses, and the last is the top.
    pub(crate) parts: Vec<Part>,
}

impl Diagram {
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
            part.node_chances(&variables, &mut nodes);
            parts.push(along(part.root, &nodes));
        }
        parts
    }
}
