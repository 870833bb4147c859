//! The run through the samples.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use qra_graph::{Evaluation, State};
use qra_model::Diagnostics;
use qra_verdict::Mean;
use rayon::prelude::*;

use crate::curves::Curves;
use crate::mean::Sums;
use crate::sampler::{MANY_SAMPLES, Sampler};
use crate::spread::{Kept, Spread};
use crate::summary::Column;
use crate::violations::Violations;

/// The chunks are summed in this many batches at most, whatever the number of threads.
const BATCHES: usize = 32;
/// A run of many samples keeps only those near each percentile. So many chunks are run first, to find where those lie.
const PILOT_CHUNKS: usize = 8;

/// Told how many samples are done, and of how many.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// What some chunks of samples have given.
struct Batch<'s, 'p> {
    /// One for each variant.
    sums: Vec<Option<Sums<'s, 'p>>>,
    kept: Option<Kept>,
    violations: Violations,
}

impl<'p> Sampler<'_, 'p> {
    /// Each variant's mean, where it differs from the point estimate. With `progress` the samples run on all
    /// cores, and their spread is kept.
    pub fn run(
        &self,
        state: &State,
        progress: Option<Progress>,
    ) -> Result<(Vec<Option<Mean>>, Option<Spread>), Diagnostics> {
        let Some(progress) = progress else {
            // A row has one batch and no spread, and its samples add up to its portfolio's.
            let mut batch = self.start(state, None);
            batch.sums.iter_mut().take(1).flatten().for_each(|it| it.plls = Some(Vec::new()));
            self.advance(&mut batch, state, &[], 0..self.hypercube.chunks(), &|_| {});
            return Ok((self.means(self.totals(state, vec![batch])?.0), None));
        };
        let (curves, samples) = (self.curves(state), self.hypercube.samples);
        let whole = vec![Column::WHOLE; self.kept.len() + curves[0].levels().len()];
        let mut columns =
            if samples < MANY_SAMPLES { whole.clone() } else { self.sieves(state, &curves, &whole) };
        loop {
            let (chunks, done) = (self.hypercube.chunks(), AtomicUsize::new(0));
            let (each, told) = (chunks.div_ceil(BATCHES), |size| {
                progress(done.fetch_add(size, Ordering::Relaxed) + size, samples)
            });
            let batch = |first: usize| {
                let mut batch = self
                    .start(state, Some(Kept::new(&curves, &columns, each * self.hypercube.chunk(0).len())));
                self.advance(&mut batch, state, &curves, first..chunks.min(first + each), &told);
                batch
            };
            let (sums, kept) = self.totals(
                state,
                (0..chunks).into_par_iter().step_by(each).with_max_len(1).map(batch).collect(),
            )?;
            let rare = sums.iter().map(|it| it.as_ref().map(|it| it.rare).unwrap_or_default()).collect();
            match Spread::new(self, &curves, &kept, rare) {
                Some(spread) => return Ok((self.means(sums), Some(spread))),
                // A pilot misleads in fewer than one run of ten thousand, and whole columns need none.
                None => columns.clone_from(&whole),
            }
        }
    }

    /// Columns that keep little of the samples, set by the first of them.
    fn sieves(&self, state: &State, curves: &[Curves], whole: &[Column]) -> Vec<Column> {
        let mut pilot = self.start(state, Some(Kept::new(curves, whole, 0)));
        self.advance(&mut pilot, state, curves, 0..PILOT_CHUNKS, &|_| {});
        let sieve =
            |(at, column): (usize, Column)| column.sieve(self.hypercube.samples, self.keeps_values(at));
        pilot.kept.map(|it| it.columns).unwrap_or_default().into_par_iter().enumerate().map(sieve).collect()
    }

    fn start<'s>(&'s self, state: &'s State, kept: Option<Kept>) -> Batch<'s, 'p> {
        let sums = |(index, variant)| Sums::new(self, Evaluation::new(self.model, variant, state), index);
        Batch {
            sums: self.model.variants().enumerate().map(sums).collect(),
            kept,
            violations: Violations::default(),
        }
    }

    /// `told` gets the size of each chunk that is done.
    fn advance(
        &self,
        batch: &mut Batch,
        state: &State,
        curves: &[Curves],
        chunks: Range<usize>,
        told: &dyn Fn(usize),
    ) {
        let mut samples = self.samples(state);
        for chunk in chunks {
            self.each_block(chunk, &mut samples, |samples, first| {
                // After a violation no result is given, and the values need not make a curve.
                if self.watch.scan(&samples.block, first, &mut batch.violations) {
                    batch.sums.iter_mut().flatten().for_each(|sums| sums.add(samples, None));
                    batch.kept.iter_mut().for_each(|kept| kept.add(self, curves, samples));
                }
            });
            told(self.hypercube.chunk(chunk).len());
        }
    }

    /// Each variant's sums over all the batches and its far tail, and what each batch has kept.
    fn totals<'s>(
        &self,
        state: &State,
        batches: Vec<Batch<'s, 'p>>,
    ) -> Result<(Vec<Option<Sums<'s, 'p>>>, Vec<Kept>), Diagnostics> {
        let violations = batches.iter().map(|batch| &batch.violations);
        self.watch.report(violations, self.model, &self.hypercube, &state.supplied).or_ok(())?;
        let (sums, kept): (Vec<_>, Vec<_>) = batches.into_iter().map(|it| (it.sums, it.kept)).unzip();
        let mut batches = sums.into_iter();
        let mut sums = batches.next().unwrap_or_default();
        for more in batches {
            sums.iter_mut().flatten().zip(more.iter().flatten()).for_each(|(all, more)| all.merge(more));
        }
        self.probe_far_tails(state, &mut sums);
        Ok((sums, kept.into_iter().flatten().collect()))
    }

    fn means(&self, sums: Vec<Option<Sums>>) -> Vec<Option<Mean>> {
        sums.into_iter().map(|sums| Some(sums?.mean(self.hypercube.samples))).collect()
    }
}
