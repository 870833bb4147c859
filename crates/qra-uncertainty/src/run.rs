//! The run through the samples.

use std::sync::atomic::{AtomicUsize, Ordering};

use qra_graph::{Evaluation, State};
use qra_model::Diagnostics;
use qra_verdict::Mean;
use rayon::prelude::*;

use crate::mean::Sums;
use crate::sampler::Sampler;
use crate::spread::{Kept, Spread};
use crate::violations::Violations;

/// The chunks are summed in this many batches at most, whatever the number of threads.
const BATCHES: usize = 32;

/// Told how many samples are done, and of how many.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

impl Sampler<'_, '_> {
    /// Each variant's mean, where it differs from the point estimate. With `progress` the samples run on all
    /// cores, and their spread is kept.
    pub fn run(
        &self,
        state: &State,
        progress: Option<Progress>,
    ) -> Result<(Vec<Option<Mean>>, Option<Spread>), Diagnostics> {
        let variants =
            || self.model.variants().map(|variant| Evaluation::new(self.model, variant, state)).enumerate();
        let curves = progress.map(|_| self.curves(state));
        let (chunks, done) = (self.hypercube.chunks(), AtomicUsize::new(0));
        let each = if progress.is_some() { chunks.div_ceil(BATCHES) } else { chunks };
        let batch = |number: usize| {
            let mut sums: Vec<Option<Sums>> =
                variants().map(|(index, at_point)| Sums::new(self, at_point, index)).collect();
            // A row has one batch and no spread, and its samples add up to its portfolio's.
            sums.iter_mut().take(1).flatten().for_each(|it| it.plls = progress.is_none().then(Vec::new));
            let mut kept =
                curves.as_ref().map(|curves| Kept::new(self, curves, each * self.hypercube.chunk(0).len()));
            let (mut samples, mut violations) = (self.samples(state), Violations::default());
            for chunk in (number * each..chunks).take(each) {
                self.each_block(chunk, &mut samples, |samples, first| {
                    // After a violation no result is given, and the values need not make a curve.
                    if self.watch.scan(&samples.block, first, &mut violations) {
                        sums.iter_mut().flatten().for_each(|sums| sums.add(samples, None));
                        kept.iter_mut()
                            .zip(&curves)
                            .for_each(|(kept, curves)| kept.add(self, curves, samples));
                    }
                });
                let size = self.hypercube.chunk(chunk).len();
                progress.inspect(|progress| {
                    progress(done.fetch_add(size, Ordering::Relaxed) + size, self.hypercube.samples)
                });
            }
            (sums, (kept, violations))
        };
        let batches: Vec<_> = match chunks.div_ceil(each) {
            1 => vec![batch(0)],
            count => (0..count).into_par_iter().map(batch).collect(),
        };
        let (sums, (kept, violations)): (Vec<_>, (Vec<_>, Vec<_>)) = batches.into_iter().unzip();
        self.watch.report(violations.iter(), self.model, &self.hypercube, &state.supplied).or_ok(())?;

        let mut batches = sums.into_iter();
        let mut sums = batches.next().unwrap_or_default();
        for more in batches {
            sums.iter_mut().flatten().zip(more.iter().flatten()).for_each(|(all, more)| all.merge(more));
        }
        self.probe_far_tails(state, &mut sums);
        let means = sums.into_iter().map(|sums| Some(sums?.mean(self.hypercube.samples))).collect();
        Ok((means, curves.map(|curves| Spread::new(self, &curves, kept.into_iter().flatten().collect()))))
    }
}
