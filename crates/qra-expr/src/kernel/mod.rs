//! Evaluation of many samples at once.

mod lean;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::operator::select;
use crate::{Binary, Function, Graph, Node, Op, Slot, Unary};

/// Lanes are cut back for large graphs so that a block stays within this many values.
const BLOCK_VALUES: usize = 1 << 21;
const MAX_LANES: usize = 256;
/// The most terms of a sum that are added in one step.
const MOST_TERMS: usize = 4;
/// The bytes in a line of the cache.
const LINE: usize = 64;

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
        Self::staged(graph, Slots { varying, ..Slots::default() }, roots)
    }

    /// The same, to be run [stage by stage](Block::run_stage).
    pub fn staged(graph: &Graph, slots: Slots, roots: &[Node]) -> Self {
        Self::given(graph, slots, roots, |_| false)
    }

    /// The same where some conditions are known to hold in every sample.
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

    /// How many values of each sample [`Block::shared`] gives.
    pub fn shared_width(&self) -> usize {
        self.handed_on.len()
    }

    /// Working space for `lanes` samples, given the values of the [fixed nodes](Self::fixed).
    pub fn block(&self, fixed: &[f64], lanes: usize) -> Block<'_> {
        let lanes = lanes.max(1);
        let values = vec![0.0; self.width * lanes + LINE / size_of::<f64>()];
        // A load that straddles two lines of the cache costs two.
        let start = values.as_ptr().addr().wrapping_neg() % LINE / size_of::<f64>();
        let mut block = Block { kernel: self, lanes, filled: 0, values, start };
        (self.inputs..self.inputs + self.fixed.len())
            .zip(fixed)
            .for_each(|(register, &value)| block.input(register).fill(value));
        block
    }

    fn size(&self) -> usize {
        self.inputs + self.fixed.len() + self.steps.len()
    }
}

/// The values of a [`Kernel`] for a block of samples.
pub struct Block<'a> {
    kernel: &'a Kernel,
    lanes: usize,
    filled: usize,
    values: Vec<f64>,
    /// Where the first register starts.
    start: usize,
}

/// The registers to each side of the one that is being written.
struct Others<'v> {
    before: &'v [f64],
    after: &'v [f64],
    lanes: usize,
    filled: usize,
}

impl<'v> Others<'v> {
    #[inline(always)]
    fn get(&self, register: usize) -> &'v [f64] {
        let start = register * self.lanes;
        let beyond = start.checked_sub(self.before.len() + self.lanes);
        let (side, start) = beyond.map_or((self.before, start), |start| (self.after, start));
        &side[start..start + self.filled]
    }
}

#[inline(always)]
fn add_scaled<const N: usize>(out: &mut [f64], sums: &[f64], terms: [(&[f64], f64); N]) {
    let terms = terms.map(|(values, factor)| (&values[..out.len()], factor));
    for (lane, (out, &sum)) in out.iter_mut().zip(sums).enumerate() {
        *out = terms.iter().fold(sum, |sum, (values, factor)| sum + values[lane] * factor);
    }
}

impl Block<'_> {
    /// How many samples it holds.
    pub fn lanes(&self) -> usize {
        self.lanes
    }

    /// The samples of the `index`th varying slot, to be filled before [`Self::run`].
    pub fn input(&mut self, index: usize) -> &mut [f64] {
        &mut self.values[self.start + index * self.lanes..][..self.lanes]
    }

    /// Evaluates the first `samples` lanes.
    pub fn run(&mut self, samples: usize) {
        self.run_steps(0..self.kernel.steps.len(), samples);
    }

    /// Evaluates one stage. Those before it must have been run, or [restored](Self::restore).
    pub fn run_stage(&mut self, stage: Stage, samples: usize) {
        let ends = self.kernel.ends;
        self.run_steps(
            (stage as usize).checked_sub(1).map_or(0, |before| ends[before])..ends[stage as usize],
            samples,
        );
    }

    /// What the rest needs of the shared stage.
    pub fn shared(&self) -> Vec<f64> {
        self.kernel
            .handed_on
            .iter()
            .flat_map(|at| &self.values[self.start + at * self.lanes..][..self.lanes])
            .copied()
            .collect()
    }

    /// Stands in for the shared stage, with what [`Self::shared`] gave for a block of as many lanes.
    pub fn restore(&mut self, shared: &[f64]) {
        for (at, values) in self.kernel.handed_on.iter().zip(shared.chunks_exact(self.lanes)) {
            self.input(*at).copy_from_slice(values);
        }
    }

    /// With the widest vector instructions that the processor has. None of them changes a result.
    fn run_steps(&mut self, steps: std::ops::Range<usize>, samples: usize) {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || self.each_step(steps, samples),
        );
    }

    #[inline(always)]
    fn each_step(&mut self, steps: std::ops::Range<usize>, samples: usize) {
        let (lanes, filled) = (self.lanes, samples.min(self.lanes));
        self.filled = filled;
        let fixed = self.kernel.inputs..self.kernel.inputs + self.kernel.fixed.len();
        for (step, written) in &self.kernel.steps[steps] {
            let (before, rest) = self.values[self.start..].split_at_mut(written * lanes);
            let (out, after) = rest.split_at_mut(lanes);
            let (out, before, after) = (&mut out[..filled], &*before, &*after);
            let others = Others { before, after, lanes, filled };
            let at = |register: &usize| others.get(*register);
            match step {
                Step::Unary(op, a) => op.apply_block(at(a), out),
                // Most of a tree's steps multiply by a fixed value, which need be loaded only once.
                Step::Binary(Binary::Multiply, a, b) if fixed.contains(b) => {
                    let factor = before[b * lanes];
                    out.iter_mut().zip(at(a)).for_each(|(out, a)| *out = a * factor);
                }
                Step::AddScaled(sum, terms) => {
                    let term = |at: usize| (others.get(terms[at][0]), before[terms[at][1] * lanes]);
                    match terms.len() {
                        1 => add_scaled(out, at(sum), [term(0)]),
                        2 => add_scaled(out, at(sum), [term(0), term(1)]),
                        3 => add_scaled(out, at(sum), [term(0), term(1), term(2)]),
                        _ => add_scaled(out, at(sum), [term(0), term(1), term(2), term(3)]),
                    }
                }
                Step::MultiplyScaled(a, b, c) => {
                    let factor = before[c * lanes];
                    out.iter_mut().zip(at(a)).zip(at(b)).for_each(|((out, a), b)| *out = a * (b * factor));
                }
                Step::Binary(op, a, b) => op.apply_block(at(a), at(b), out),
                Step::Select(condition, a, b) => {
                    for (((out, &condition), &a), &b) in
                        out.iter_mut().zip(at(condition)).zip(at(a)).zip(at(b))
                    {
                        *out = select(condition, a, b);
                    }
                }
                Step::Call(function, arguments) => {
                    function.call_block(&arguments.iter().map(at).collect::<Vec<_>>(), out);
                }
            }
        }
    }

    /// The values of one of the kernel's roots in the last run; empty for a node that it does not hold.
    #[inline]
    pub fn output(&self, node: Node) -> &[f64] {
        self.kernel
            .registers
            .get(&node)
            .map_or(&[], |at| &self.values[self.start + at * self.lanes..][..self.filled])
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
        let kernel =
            Kernel::staged(&graph, Slots { varying: &[draw], pinned: &[cell], late: &[mean] }, &[own, total]);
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
    let (a, b) = (nodes[if kind > 8 { nodes.len() - 1 } else { a % nodes.len() }], nodes[b % nodes.len()]);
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
