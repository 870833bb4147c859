//! A kernel that keeps only its roots, so that a block stays in the processor's cache.

use super::{Kernel, MOST_TERMS, Step};
use crate::{Binary, Node};

impl Kernel {
    /// Joins steps, and lets them share registers. Only the `roots` can then be read, with the same values.
    #[must_use]
    pub fn keeping_only(mut self, roots: &[Node]) -> Self {
        let mut is_kept =
            Vec::from_iter((0..self.width).map(|register| register < self.inputs + self.fixed.len()));
        let read = roots.iter().filter_map(|root| self.registers.get(root)).chain(&self.handed_on);
        read.for_each(|&register| is_kept[register] = true);
        self.passing = self.registers.extract_if(|_, at| !is_kept[*at]).map(|(node, _)| node).collect();
        self.join_products(&is_kept);
        self.follow_reads();
        self.share_registers(&is_kept);
        self
    }

    /// A product with a fixed value is worked out within the one step of its stage that reads it, and so is a sum of
    /// such products.
    fn join_products(&mut self, is_kept: &[bool]) {
        let (fixed, mut reads) = (self.inputs..self.inputs + self.fixed.len(), vec![0; self.width]);
        self.steps.iter_mut().flat_map(|(step, _)| step.operands()).for_each(|read| reads[*read] += 1);
        let (ends, mut is_joined) = (self.ends, vec![false; self.steps.len()]);
        let stage = |at: usize| ends.partition_point(|&end| end <= at);
        for at in 0..self.steps.len() {
            let sole = |register: usize| {
                let place =
                    register.checked_sub(fixed.end).filter(|_| !is_kept[register] && reads[register] == 1);
                place.filter(|&place| stage(place) == stage(at))
            };
            let Step::Binary(op @ (Binary::Add | Binary::Multiply), first, second) = self.steps[at].0 else {
                continue;
            };
            let Some(product) = sole(second) else { continue };
            let Step::Binary(Binary::Multiply, value, factor) = self.steps[product].0 else { continue };
            if !fixed.contains(&factor) {
                continue;
            }
            is_joined[product] = true;
            self.steps[at].0 = match sole(first).map(|place| (place, &self.steps[place].0)) {
                _ if op == Binary::Multiply => Step::MultiplyScaled(first, value, factor),
                Some((place, Step::AddScaled(sum, terms))) if terms.len() < MOST_TERMS => {
                    is_joined[place] = true;
                    Step::AddScaled(*sum, [&terms[..], &[[value, factor]]].concat())
                }
                _ => Step::AddScaled(first, vec![[value, factor]]),
            };
        }
        self.ends = ends.map(|end| is_joined[..end].iter().filter(|it| !**it).count());
        self.steps.retain(|(_, out)| !is_joined[out - fixed.end]);
    }

    /// Within each stage, puts each step just before the first that needs it, while its value is still at hand.
    fn follow_reads(&mut self) {
        let (mut writers, mut order) = (vec![None; self.width], Vec::with_capacity(self.steps.len()));
        self.steps.iter().enumerate().for_each(|(at, (_, out))| writers[*out] = Some(at));
        let mut start = 0;
        for end in self.ends {
            let mut is_read = vec![false; self.width];
            self.steps[start..end]
                .iter_mut()
                .flat_map(|(step, _)| step.operands())
                .for_each(|it| is_read[*it] = true);
            // Registers, each with whether what it reads has been placed.
            let last = self.steps[start..end].iter().rev().map(|(_, out)| *out).filter(|&out| !is_read[out]);
            let mut pending = Vec::from_iter(last.map(|out| (out, false)));
            while let Some((register, is_ready)) = pending.pop() {
                let Some(at) = writers[register] else { continue };
                if is_ready {
                    order.extend(writers[register].take());
                } else {
                    pending.push((register, true));
                    pending.extend(self.steps[at].0.operands().into_iter().rev().map(|read| (*read, false)));
                }
            }
            start = end;
        }
        let mut steps = Vec::from_iter(self.steps.drain(..).map(Some));
        self.steps.extend(order.into_iter().filter_map(|at| steps[at].take()));
    }

    fn share_registers(&mut self, is_kept: &[bool]) {
        let mut last_read = vec![None; self.width];
        for (at, (step, _)) in self.steps.iter_mut().enumerate() {
            step.operands().into_iter().for_each(|read| last_read[*read] = Some(at));
        }
        let (mut moved, mut free) = (Vec::from_iter(0..self.width), Vec::new());
        self.width = self.inputs + self.fixed.len();
        for (at, (step, out)) in self.steps.iter_mut().enumerate() {
            // A kept value has a register to itself, so that running an earlier stage again leaves it alone.
            let spare = if is_kept[*out] { None } else { free.pop() };
            self.width += usize::from(spare.is_none());
            moved[*out] = spare.unwrap_or(self.width - 1);
            *out = moved[*out];
            for read in step.operands() {
                if !is_kept[*read] && last_read[*read].take_if(|last| *last == at).is_some() {
                    free.push(moved[*read]);
                }
                *read = moved[*read];
            }
        }
        self.registers.values_mut().chain(&mut self.handed_on).for_each(|at| *at = moved[*at]);
    }
}
