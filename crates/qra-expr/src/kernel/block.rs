//! A kernel's registers for one block of samples, and the loop that fills them.

use super::{Kernel, Stage, Step};
use crate::operator::select;
use crate::{Binary, Node};

/// The bytes in a line of the cache.
const LINE: usize = 64;

impl Kernel {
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
