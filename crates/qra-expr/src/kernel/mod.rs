//! Evaluation of many samples at once.

pub(crate) mod block;
mod lean;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Binary, Function, Graph, Node, Op, Slot, Unary};

/// Lanes are cut back for large graphs so that a block stays within this many values.
const BLOCK_VALUES: usize = 1 << 21;
const MAX_LANES: usize = 256;
/// The most terms of a sum that are added in one step.
const MOST_TERMS: usize = 4;

/// An operation on registers.
enum Step {
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
    /// To the first, each of some values times a fixed one is added in turn. It rounds as separate steps would.
    AddScaled(usize, Vec<[usize; 2]>),
    /// The first times the product of the second and the third, which is fixed.
    MultiplyScaled(usize, usize, usize),
    Select(usize, usize, usize),
    Call(Arc<dyn Function>, Vec<usize>),
}

impl Step {
    fn operands(&mut self) -> Vec<&mut usize> {
        match self {
            Self::Unary(_, a) => vec![a],
            Self::Binary(_, a, b) => vec![a, b],
            Self::AddScaled(sum, terms) => [sum].into_iter().chain(terms.iter_mut().flatten()).collect(),
            Self::MultiplyScaled(a, b, c) | Self::Select(a, b, c) => vec![a, b, c],
            Self::Call(_, arguments) => arguments.iter_mut().collect(),
        }
    }
}

/// The slots of a [`Kernel`] that is run for many sets of fixed values, or that waits for some of its inputs.
#[derive(Debug, Clone, Copy, Default)]
pub struct Slots<'a> {
    /// Those that differ between samples. They are the first inputs.
    pub varying: &'a [Slot],
    /// Those that have a value supplied, which is the same in every sample but differs between runs.
    pub pinned: &'a [Slot],
    /// Inputs that are filled from what the other steps give. They follow the varying ones.
    pub late: &'a [Slot],
}

/// The steps of a [`Kernel`], in the order in which they are run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// Those that read no pinned or late slot, and so are the same in every run.
    Shared,
    /// Those that read a pinned slot.
    Own,
    /// Those that read a late slot.
    Late,
}

/// The part of a graph that depends on some varying slots, ready to run over blocks of samples.
///
/// Its registers are the varying slots, then the [fixed nodes](Self::fixed), then one for each step.
pub struct Kernel {
    inputs: usize,
    fixed: Vec<Node>,
    /// Each with the register that it writes.
    steps: Vec<(Step, usize)>,
    /// How many registers there are.
    width: usize,
    /// The nodes whose registers are written over once they have been read.
    passing: FxHashSet<Node>,
    registers: FxHashMap<Node, usize>,
    /// Where the steps of each stage end.
    ends: [usize; 3],
    /// The registers of the shared stage that a root or a later step reads.
    handed_on: Vec<usize>,
}

impl Kernel {
    /// Prepares the `roots` for samples of `varying`.
    pub fn new(graph: &Graph, varying: &[Slot], roots: &[Node]) -> Self {
        Self::given(graph, Slots { varying, ..Slots::default() }, roots, |_| false)
    }

    /// The same, to be run [stage by stage](crate::Block::run_stage). `holds` names the conditions that are known to
    /// be true in every sample.
    pub fn given(graph: &Graph, slots: Slots, roots: &[Node], holds: impl Fn(Node) -> bool) -> Self {
        let inputs: FxHashMap<Slot, usize> =
            slots.varying.iter().chain(slots.late).copied().zip(0..).collect();
        let pinned: FxHashSet<&Slot> = slots.pinned.iter().collect();
        let operands = |node: Node| match graph.op(node) {
            Op::Slot(slot, _) if inputs.contains_key(slot) || pinned.contains(slot) => &[],
            Op::Select([condition, then, _]) if holds(*condition) => std::slice::from_ref(then),
            op => op.operands(),
        };
        let (mut varies, mut stages) = (FxHashSet::default(), FxHashMap::default());
        let mut order = graph.walk(roots.iter().copied(), |node| operands(node).to_vec());
        order.retain(|&node| {
            let slot = if let Op::Slot(slot, _) = graph.op(node) { Some(slot) } else { None };
            let input = slot.and_then(|slot| inputs.get(slot));
            let stage = match input {
                Some(&input) if input >= slots.varying.len() => Stage::Late,
                _ if slot.is_some_and(|slot| pinned.contains(slot)) => Stage::Own,
                _ => operands(node).iter().map(|operand| stages[operand]).max().unwrap_or(Stage::Shared),
            };
            stages.insert(node, stage);
            (input.is_some() || operands(node).iter().any(|a| varies.contains(a))) && varies.insert(node)
        });
        order.sort_by_key(|node| stages[node]);

        let mut kernel = Self {
            inputs: inputs.len(),
            fixed: Vec::new(),
            steps: Vec::new(),
            width: 0,
            passing: FxHashSet::default(),
            registers: FxHashMap::default(),
            ends: [0; 3],
            handed_on: Vec::new(),
        };
        for &node in order.iter().flat_map(|&node| operands(node)).chain(roots) {
            if !varies.contains(&node) && !kernel.registers.contains_key(&node) {
                kernel.registers.insert(node, kernel.inputs + kernel.fixed.len());
                kernel.fixed.push(node);
            }
        }
        for &node in &order {
            let at = |node: &Node| kernel.registers[node];
            let step = match graph.op(node) {
                Op::Slot(slot, default) => {
                    let alias = inputs.get(slot).copied().unwrap_or_else(|| at(default));
                    kernel.registers.insert(node, alias);
                    continue;
                }
                Op::Select([condition, then, _]) if holds(*condition) => {
                    kernel.registers.insert(node, at(then));
                    continue;
                }
                Op::Unary(op, a) => Step::Unary(*op, at(a)),
                Op::Binary(op, [a, b]) => Step::Binary(*op, at(a), at(b)),
                Op::Select([condition, a, b]) => Step::Select(at(condition), at(a), at(b)),
                Op::Call(id, arguments) => {
                    Step::Call(graph.function(*id).clone(), arguments.iter().map(at).collect())
                }
                Op::Constant(_) | Op::Invalid => continue,
            };
            kernel.registers.insert(node, kernel.size());
            kernel.steps.push((step, kernel.size()));
            kernel.ends[stages[&node] as usize..].fill(kernel.steps.len());
        }
        let later = order.iter().filter(|node| stages[node] > Stage::Shared).flat_map(|&node| operands(node));
        let shared = later.chain(roots).filter(|node| varies.contains(node) && stages[node] == Stage::Shared);
        kernel.handed_on = shared.map(|node| kernel.registers[node]).collect();
        kernel.handed_on.sort_unstable();
        kernel.handed_on.dedup();
        kernel.width = kernel.size();
        kernel
    }

    /// The nodes that it reads and that are the same in every sample.
    pub fn fixed(&self) -> &[Node] {
        &self.fixed
    }

    /// Whether `node` is computed here and can differ between samples.
    pub fn varies(&self, node: Node) -> bool {
        self.registers.get(&node).is_some_and(|&at| at < self.inputs || at >= self.inputs + self.fixed.len())
            || self.passing.contains(&node)
    }

    /// The number of samples that a block should hold. It depends on the graph alone.
    pub fn lanes(&self) -> usize {
        1 << (BLOCK_VALUES / self.size().max(1)).clamp(1, MAX_LANES).ilog2()
    }

    /// How many values of each sample [`Block::shared`](crate::Block::shared) gives.
    pub fn shared_width(&self) -> usize {
        self.handed_on.len()
    }

    fn size(&self) -> usize {
        self.inputs + self.fixed.len() + self.steps.len()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn stages_can_be_shared_and_can_wait() {
        let mut graph = Graph::default();
        let (one, [draw, cell, mean]) = (graph.constant(1.0), [(); 3].map(|()| graph.new_slot()));
        let x = graph.slot(draw, one);
        let square = graph.binary(Binary::Multiply, x, x);
        let given = graph.slot(cell, square);
        let own = graph.binary(Binary::Add, square, given);
        let late = graph.slot(mean, own);
        let total = graph.binary(Binary::Subtract, late, x);
        let kernel = Kernel::given(
            &graph,
            Slots { varying: &[draw], pinned: &[cell], late: &[mean] },
            &[own, total],
            |_| false,
        );
        let block = |value| kernel.block(&graph.evaluate(&[(cell, value)], None).of(kernel.fixed()), 2);

        let (mut first, mut second) = (block(10.0), block(20.0));
        first.input(0).copy_from_slice(&[2.0, 3.0]);
        first.run_stage(Stage::Shared, 2);
        second.restore(&first.shared());
        second.run_stage(Stage::Own, 2);
        assert_eq!(second.output(own), [24.0, 29.0]);
        second.input(1).copy_from_slice(&[100.0, 200.0]);
        second.run_stage(Stage::Late, 2);
        assert_eq!(second.output(total), [98.0, 197.0]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn blocks_agree_with_single_evaluations(
            steps in prop::collection::vec((0..12usize, 0..99usize, 0..99usize), 1..30),
            samples in prop::collection::vec(-3.0..3.0f64, 1..9),
        ) {
            let mut graph = Graph::default();
            let (two, varying, other) = (graph.constant(2.0), graph.new_slot(), graph.new_slot());
            let x = graph.slot(varying, two);
            let mut nodes = vec![two, x, graph.slot(other, two)];
            let halve = graph.add_function(Arc::new(|a: &[f64]| Ok(a[0] / 2.0)));
            for (kind, a, b) in steps {
                // Long sums come from adding to the last node.
                let (a, b) =
                    (nodes[if kind > 8 { nodes.len() - 1 } else { a % nodes.len() }], nodes[b % nodes.len()]);
                nodes.push(match kind {
                    0 => graph.unary(Unary::Sqrt, a),
                    1 => graph.call(halve, &[a]),
                    2 => {
                        let less = graph.binary(Binary::Less, a, b);
                        graph.select(less, b, two)
                    }
                    3 => {
                        let slot = graph.new_slot();
                        graph.slot(slot, a)
                    }
                    7.. => {
                        let scaled = graph.binary(Binary::Multiply, b, two);
                        graph.binary(if kind == 7 { Binary::Multiply } else { Binary::Add }, a, scaled)
                    }
                    _ => graph.binary([Binary::Subtract, Binary::Multiply, Binary::Divide][kind - 4], a, b),
                });
            }
            let kernel = Kernel::new(&graph, &[varying], &nodes);
            let mut block = kernel.block(&graph.evaluate(&[(other, 7.0)], None).of(kernel.fixed()), 8);
            block.input(0)[..samples.len()].copy_from_slice(&samples);
            block.run(samples.len());
            for (lane, &sample) in samples.iter().enumerate() {
                let single = graph.evaluate(&[(varying, sample), (other, 7.0)], None);
                for &node in &nodes {
                    let found = block.output(node)[lane];
                    prop_assert!(found == single[node] || found.is_nan() && single[node].is_nan());
                }
            }
            let roots = [nodes[nodes.len() / 2], nodes[nodes.len() - 1]];
            let lean = Kernel::new(&graph, &[varying], &roots).keeping_only(&roots);
            let mut shared = lean.block(&graph.evaluate(&[(other, 7.0)], None).of(lean.fixed()), 8);
            shared.input(0)[..samples.len()].copy_from_slice(&samples);
            shared.run(samples.len());
            for root in roots {
                prop_assert_eq!(format!("{:?}", shared.output(root)), format!("{:?}", block.output(root)));
            }
        }
    }
}
