//! Reduced ordered binary decision diagrams with complement edges. A low edge is never negated.

use std::ops::Not;

use crate::circuit::Edge;
use crate::node_table::{Decision, Full, NodeTable};

pub(crate) struct Bdd {
    pub table: NodeTable,
    /// The steps that may still be taken.
    pub fuel: u64,
}

impl Bdd {
    pub(crate) fn level(&self, edge: Edge) -> u32 {
        self.table.nodes[edge.node()].level
    }

    /// With each variable's own diagram, by its number. `order` has them from the top level down.
    pub(crate) fn over(order: &[usize]) -> Result<(Self, Vec<Edge>), Full> {
        let mut bdd = Self { table: NodeTable::new(usize::MAX), fuel: 0 };
        let mut edges = vec![Edge::FALSE; order.len()];
        for (&variable, level) in order.iter().zip(0..) {
            edges[variable] = bdd.decide(level, Edge::FALSE, Edge::TRUE)?;
        }
        Ok((bdd, edges))
    }

    #[inline]
    pub(crate) fn decide(&mut self, level: u32, low: Edge, high: Edge) -> Result<Edge, Full> {
        if low == high {
            return Ok(low);
        }
        let turn = low.is_negated();
        Ok(self
            .table
            .intern(Decision { level, low: low.negated_if(turn), high: high.negated_if(turn) })?
            .negated_if(turn))
    }

    #[inline]
    pub(crate) fn and(&mut self, a: Edge, b: Edge) -> Result<Edge, Full> {
        let (a, b) = (a.min(b), a.max(b));
        if a == Edge::TRUE || a == b {
            Ok(b)
        } else if a == Edge::FALSE || a == !b {
            Ok(Edge::FALSE)
        } else {
            self.expand_and(a, b)
        }
    }

    fn expand_and(&mut self, a: Edge, b: Edge) -> Result<Edge, Full> {
        // The nodes are read before the cache is, so that the three waits for memory overlap.
        let (first, second) = (self.table.nodes[a.node()], self.table.nodes[b.node()]);
        let level = first.level.min(second.level);
        let halves = |edge: Edge, node: Decision| match node.level == level {
            true => (node.low.negated_if(edge.is_negated()), node.high.negated_if(edge.is_negated())),
            false => (edge, edge),
        };
        let ((a_low, a_high), (b_low, b_high)) = (halves(a, first), halves(b, second));
        if let Some(known) = self.table.recall(a, b) {
            return Ok(known);
        }
        self.fuel = self.fuel.checked_sub(1).ok_or(Full)?;
        let (low, high) = (self.and(a_low, b_low)?, self.and(a_high, b_high)?);
        // Often the result is one of the operands, and the table need not be searched.
        let result = if first.level == level && (low, high) == (a_low, a_high) {
            a
        } else if second.level == level && (low, high) == (b_low, b_high) {
            b
        } else {
            self.decide(level, low, high)?
        };
        self.table.remember(a, b, result);
        Ok(result)
    }
}

/// What gates are worked out in: exactly, or between bounds.
pub(crate) trait Algebra {
    type Value: Copy + Not<Output = Self::Value>;
    const TRUE: Self::Value;

    fn both(&mut self, a: Self::Value, b: Self::Value) -> Result<Self::Value, Full>;

    fn either(&mut self, a: Self::Value, b: Self::Value) -> Result<Self::Value, Full> {
        Ok(!self.both(!a, !b)?)
    }

    fn xor(&mut self, a: Self::Value, b: Self::Value) -> Result<Self::Value, Full> {
        let (first_only, second_only) = (self.both(a, !b)?, self.both(!a, b)?);
        self.either(first_only, second_only)
    }

    fn at_least(&mut self, k: usize, inputs: &[Self::Value]) -> Result<Self::Value, Full> {
        // Entry j says that at least j of the inputs so far hold.
        let mut reached = vec![!Self::TRUE; k + 1];
        reached[0] = Self::TRUE;
        for (done, &input) in inputs.iter().enumerate() {
            let still_useful = k.saturating_sub(inputs.len() - done - 1).max(1);
            for j in (still_useful..=k.min(done + 1)).rev() {
                let with_this = self.both(input, reached[j - 1])?;
                reached[j] = self.either(with_this, reached[j])?;
            }
        }
        Ok(reached[k])
    }
}

impl Algebra for Bdd {
    type Value = Edge;
    const TRUE: Edge = Edge::TRUE;

    fn both(&mut self, a: Edge, b: Edge) -> Result<Edge, Full> {
        self.and(a, b)
    }
}
