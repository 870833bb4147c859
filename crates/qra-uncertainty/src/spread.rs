//! The spread of the results over the samples.

use qra_graph::{Evaluation, State};
use qra_model::Correction;
use qra_results::{BandPoint, Exceedance, Summary, record};
use qra_risk::FnPoint;
use rayon::prelude::*;

use crate::curves::{Curves, Tally};
use crate::sampler::{Sampler, Samples};
use crate::summary::Column;

/// How many samples are shown as points on an f-N chart.
const CLOUD: usize = 300;

/// What is kept from one batch of samples.
pub(crate) struct Kept {
    /// One for each kept node, then one for each level of the band.
    pub columns: Vec<Column>,
    /// One for each variant.
    tallies: Vec<Tally>,
    /// The potential loss of life and the frequency of failure in its first samples.
    cloud: Vec<[f64; 2]>,
}

/// What is kept from them all.
pub struct Spread {
    /// One for each kept node.
    pub(crate) columns: Vec<Summarised>,
    pub(crate) band: Vec<BandPoint>,
    pub(crate) band_is_exact: bool,
    pub(crate) cloud: Vec<FnPoint>,
    /// One for each variant.
    pub(crate) exceedances: Vec<Exceedance>,
    /// For each variant, the potential loss of life and the economic loss from rare values that the samples miss.
    pub(crate) rare: Vec<(f64, f64)>,
}

/// One result over all the samples.
pub(crate) struct Summarised {
    pub summary: Summary,
    /// Empty unless more than the summary is wanted.
    pub values: Vec<f64>,
}

impl Kept {
    pub(crate) fn new(curves: &[Curves], columns: &[Column], samples: usize) -> Self {
        let mut columns = columns.to_vec();
        columns.iter_mut().flat_map(|it| &mut it.values).for_each(|values| values.reserve(samples));
        Self { columns, tallies: curves.iter().map(Curves::tally).collect(), cloud: Vec::new() }
    }

    pub(crate) fn add(&mut self, sampler: &Sampler, curves: &[Curves], samples: &Samples) {
        let ((kept, band), block, base) =
            (self.columns.split_at_mut(sampler.kept.len()), &samples.block, &sampler.model.base);
        kept.iter_mut().zip(&sampler.kept).for_each(|(column, &node)| column.add(block.output(node)));
        let points = block.output(base.pll).iter().zip(block.output(base.failure_frequency));
        self.cloud.extend(points.take(CLOUD - self.cloud.len()).map(|(&pll, &f)| [pll, f]));
        let mut band = Some(band);
        for (curves, tally) in curves.iter().zip(&mut self.tallies) {
            curves.add(samples, tally, band.take().unwrap_or_default());
        }
    }
}

impl Spread {
    /// None if a column's pilot has misled it.
    pub(crate) fn new(
        sampler: &Sampler,
        curves: &[Curves],
        batches: &[Kept],
        rare: Vec<(f64, f64)>,
    ) -> Option<Self> {
        let (samples, levels) = (sampler.hypercube.samples, curves[0].levels());
        let exceedance = |(index, curves): (usize, &Curves)| {
            curves.exceedance(batches.iter().map(|batch| &batch.tallies[index]), samples)
        };
        let column = |at: usize| {
            let (summary, values) =
                Column::join(&Vec::from_iter(batches.iter().map(|it| &it.columns[at])), samples)?;
            Some(Summarised { summary, values: if sampler.keeps_values(at) { values } else { Vec::new() } })
        };
        let mut columns: Vec<_> = (0..sampler.kept.len() + levels.len())
            .into_par_iter()
            .with_max_len(1)
            .map(column)
            .collect::<Option<_>>()?;
        let point = |(column, &n): (Summarised, &f64)| {
            let Summary { mean, p5, p50, p95, .. } = column.summary;
            record!(BandPoint { n, mean, p5, p50, p95 })
        };
        let cloud = batches.iter().flat_map(|batch| &batch.cloud).take(CLOUD).filter(|[_, f]| *f > 0.0);
        Some(Self {
            band: columns.drain(sampler.kept.len()..).zip(levels).map(point).collect(),
            band_is_exact: curves[0].levels_are_exact(),
            columns,
            rare,
            cloud: cloud.map(|&[pll, f]| FnPoint { n: pll / f, f }).collect(),
            exceedances: curves.iter().enumerate().map(exceedance).collect(),
        })
    }
}

impl<'p> Sampler<'_, 'p> {
    /// One for each variant.
    pub(crate) fn curves<'s>(&'s self, state: &'s State) -> Vec<Curves<'s, 'p>> {
        let curves = |(index, variant)| Curves::new(self, Evaluation::new(self.model, variant, state), index);
        let mut all: Vec<Curves> = self.model.variants().enumerate().map(curves).collect();
        // The first chunk sets how far the band reaches, unless a later sample goes beyond.
        if all[0].needs_levels() {
            let mut largest = 0.0;
            self.each_block(0, &mut self.samples(state), |samples, _| {
                largest = all[0].largest_loss(samples).max(largest)
            });
            all[0].spread_levels(largest);
            if all[0].has_uncertain_losses() && self.model.project.has(Correction::Spread) {
                let furthest = self.furthest_loss(state, &all[0]);
                if all[0].levels().iter().all(|&level| level < furthest) {
                    all[0].spread_levels(furthest);
                }
            }
        }
        all
    }

    /// How far the band must reach, which only a pass through all the samples can tell.
    fn furthest_loss(&self, state: &State, curves: &Curves) -> f64 {
        let of_chunk = |samples: &mut Samples, chunk: usize| {
            let mut furthest = 0.0;
            self.each_block(chunk, samples, |samples, first| {
                if self.watch.scan(&samples.block, first, &mut Default::default()) {
                    furthest = curves.furthest_loss(samples).max(furthest);
                }
            });
            furthest
        };
        (0..self.hypercube.chunks())
            .into_par_iter()
            .map_init(|| self.samples(state), of_chunk)
            .reduce(|| 0.0, f64::max)
    }
}
