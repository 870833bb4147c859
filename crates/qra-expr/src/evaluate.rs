//! One value for every node of a graph.

use std::ops::Index;

use crate::operator::select;
use crate::{Binary, Graph, Node, Op, Slot};

/// The value of each node in one evaluation.
#[derive(Debug, Clone)]
pub struct Values {
    nodes: Vec<f64>,
    supplied: Vec<Option<f64>>,
}

impl Values {
    /// Whether the slot had its value supplied.
    pub(crate) fn is_supplied(&self, slot: Slot) -> bool {
        self.supplied[slot.0 as usize].is_some()
    }

    /// The values of several nodes.
    pub fn of(&self, nodes: &[Node]) -> Vec<f64> {
        nodes.iter().map(|&node| self[node]).collect()
    }
}

impl Index<Node> for Values {
    type Output = f64;
    #[inline]
    fn index(&self, node: Node) -> &f64 {
        &self.nodes[node.index()]
    }
}

impl Graph {
    /// Evaluates every node, with values supplied for some slots; of two for one slot the later counts.
    ///
    /// A function whose arguments are the same as in `earlier` is not called again.
    pub fn evaluate(&self, supplied: &[(Slot, f64)], earlier: Option<&Values>) -> Values {
        let mut values =
            Values { nodes: Vec::with_capacity(self.size()), supplied: vec![None; self.slots as usize] };
        for &(slot, value) in supplied {
            values.supplied[slot.0 as usize] = Some(value);
        }
        for (index, op) in self.ops.iter().enumerate() {
            let value = match *op {
                Op::Constant(bits) => f64::from_bits(bits),
                Op::Slot(slot, default) => values.supplied[slot.0 as usize].unwrap_or(values[default]),
                Op::Unary(op, a) => op.apply(values[a]),
                Op::Binary(op, [a, b]) => op.apply(values[a], values[b]),
                Op::Select([condition, a, b]) => select(values[condition], values[a], values[b]),
                Op::Call(function, ref arguments) => match earlier {
                    _ if arguments.iter().any(|&a| !values[a].is_finite()) => f64::NAN,
                    Some(earlier) if arguments.iter().all(|&a| earlier[a] == values[a]) => {
                        earlier.nodes[index]
                    }
                    _ => self.function(function).call(&values.of(arguments)).unwrap_or(f64::NAN),
                },
                Op::Invalid => f64::NAN,
            };
            values.nodes.push(value);
        }
        values
    }

    /// The roots and every node that counted towards them in this evaluation, each after its operands.
    pub fn used(&self, roots: impl IntoIterator<Item = Node>, values: &Values) -> Vec<Node> {
        self.walk(roots, |node| self.operands_used(node, values))
    }

    /// The node at which the undefined value of `node` first arose.
    pub fn origin_of_undefined(&self, mut node: Node, values: &Values) -> Node {
        while let Some(operand) =
            self.operands_used(node, values).into_iter().find(|&a| !values[a].is_finite())
        {
            node = operand;
        }
        node
    }

    fn operands_used(&self, node: Node, values: &Values) -> Vec<Node> {
        match *self.op(node) {
            Op::Slot(slot, _) if values.is_supplied(slot) => Vec::new(),
            Op::Select([condition, a, b]) => vec![condition, if values[condition] == 1.0 { a } else { b }],
            Op::Binary(Binary::And, [a, _]) if values[a] == 0.0 => vec![a],
            Op::Binary(Binary::Or, [a, _]) if values[a] == 1.0 => vec![a],
            ref op => op.operands().to_vec(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_undefined_value_is_traced_unless_it_is_passed_by() {
        let mut graph = Graph::default();
        let (zero, one, slot) = (graph.constant(0.0), graph.constant(1.0), graph.new_slot());
        let x = graph.slot(slot, zero);
        let inverse = graph.binary(Binary::Divide, one, x);
        let capped = graph.binary(Binary::Min, inverse, one);
        let positive = graph.binary(Binary::Greater, x, zero);
        let guarded = graph.select(positive, capped, zero);

        let values = graph.evaluate(&[], None);
        assert!(values[capped].is_nan());
        assert_eq!(graph.origin_of_undefined(capped, &values), inverse);
        assert_eq!(values[guarded], 0.0);
        assert!(!graph.used([guarded], &values).contains(&inverse));
        assert_eq!(graph.evaluate(&[(slot, 4.0)], Some(&values))[guarded], 0.25);
    }
}
