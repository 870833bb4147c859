//! Minimal cut sets as a zero-suppressed diagram, from a part's diagram, after Rauzy (1993).
//!
//! The false edge is the family with no sets, and the true edge is the family of the empty set.

use crate::circuit::Edge;
use crate::node_table::{Decision, Full, NodeTable};
use crate::part::Part;

const UNKNOWN: Edge = Edge(u32::MAX);

struct Zbdd<'p> {
    part: &'p Part,
    table: NodeTable,
    /// The minimal solutions of each node of the part.
    solutions: Vec<Edge>,
    fuel: u64,
}

pub(crate) fn minimal_solutions(part: &Part, limit: usize) -> Result<(Vec<Decision>, Edge), Full> {
    let solutions = vec![UNKNOWN; part.nodes.len()];
    let mut zbdd = Zbdd {
        part,
        table: NodeTable::new(limit),
        solutions,
        fuel: (limit as u64).saturating_mul(crate::STEPS_PER_NODE),
    };
    let root = crate::with_stack(3 * part.variables.len(), || zbdd.solve(part.root))?;
    Ok(zbdd.table.into_nodes(root))
}

impl Zbdd<'_> {
    fn decide(&mut self, level: u32, low: Edge, high: Edge) -> Result<Edge, Full> {
        if high == Edge::FALSE { Ok(low) } else { self.table.intern(Decision { level, low, high }) }
    }

    fn solve(&mut self, edge: Edge) -> Result<Edge, Full> {
        // Low edges are plain and end at false, so a negated edge is true when nothing occurs.
        if edge.is_negated() || edge == Edge::FALSE {
            return Ok(Edge::FALSE.negated_if(edge.is_negated()));
        }
        if self.solutions[edge.node()] == UNKNOWN {
            let node = self.part.nodes[edge.node()];
            let (low, high) = (self.solve(node.low)?, self.solve(node.high)?);
            let high = self.without(high, low)?;
            self.solutions[edge.node()] = self.decide(node.level, low, high)?;
        }
        Ok(self.solutions[edge.node()])
    }

    /// The sets of `family` that hold no set of `smaller`. In a coherent part, a minimal set that holds one
    /// is equal to it, so the much cheaper difference of the two families is enough.
    fn without(&mut self, family: Edge, mut smaller: Edge) -> Result<Edge, Full> {
        if family == Edge::FALSE || smaller == Edge::TRUE && !self.part.coherent {
            return Ok(Edge::FALSE);
        }
        // Both families are minimal, so one that has the empty set has no other.
        if family == Edge::TRUE {
            return Ok(if smaller == Edge::TRUE { Edge::FALSE } else { family });
        }
        let node = self.table.nodes[family.node()];
        while self.table.nodes[smaller.node()].level < node.level {
            smaller = self.table.nodes[smaller.node()].low;
        }
        if smaller == family || smaller.node() == 0 {
            return Ok(if smaller == family { Edge::FALSE } else { family });
        }
        if let Some(known) = self.table.recall(family, smaller) {
            return Ok(known);
        }
        self.fuel = self.fuel.checked_sub(1).ok_or(Full)?;
        let other = self.table.nodes[smaller.node()];
        let (other_low, other_high) =
            if other.level == node.level { (other.low, other.high) } else { (smaller, Edge::FALSE) };
        let mut high = self.without(node.high, other_high)?;
        if !self.part.coherent {
            high = self.without(high, other_low)?;
        }
        let low = self.without(node.low, other_low)?;
        let result =
            if (low, high) == (node.low, node.high) { family } else { self.decide(node.level, low, high)? };
        self.table.remember(family, smaller, result);
        Ok(result)
    }
}
