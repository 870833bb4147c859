//! Monte Carlo and importance sampling. The samples are drawn in numbered blocks, so the result does not
//! depend on how many threads draw them.

use qra_stats::{Probability, Stream, normal, pearson, ranks};
use rayon::prelude::*;

use crate::limit_state::LANES;
use crate::{DesignPoint, LimitState, Margin, ReliabilityError};

const BLOCK: usize = 64 * LANES;

/// A probability of failure from samples.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The estimate. It is never 0: when no sample fails, it is the upper 95% confidence limit, about 3 /
    /// samples.
    pub probability: Probability,
    /// Its standard error; none when no sample fails.
    pub standard_error: Option<f64>,
    /// How many samples there were.
    pub samples: usize,
    /// How many of them failed.
    pub failures: usize,
}

impl Estimate {
    /// From a count of failures among equally likely samples, such as another program's.
    pub fn from_count(failures: usize, samples: usize) -> Self {
        let (n, share) = (samples as f64, failures as f64 / samples as f64);
        let probability = if failures == 0 { -(0.05_f64.ln() / n).exp_m1() } else { share };
        let standard_error = (failures > 0).then(|| (share * (1.0 - share) / n).sqrt());
        Self {
            probability: Probability::new(probability).unwrap_or(Probability::ONE),
            standard_error,
            samples,
            failures,
        }
    }

    /// The reliability index that has this probability.
    pub fn beta(&self) -> f64 {
        0.0 - normal::quantile(self.probability.get())
    }
}

/// A sample kept whole, to show the margin's shape and what moves it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Pilot {
    /// Each sample's margin.
    pub margins: Vec<f64>,
    /// Spearman's rank correlation of each variable with the margin.
    pub sensitivities: Vec<f64>,
}

/// The samples that fail.
#[derive(Default)]
struct Tally {
    failures: usize,
    /// The sum of their weights, and that of the squares of those.
    weights: f64,
    squares: f64,
}

impl<M: Margin> LimitState<M> {
    /// Draws one block. `visit` gets the variables, the margins and the logarithm of each sample's weight.
    fn draw(
        &self,
        (seed, block, samples): (u64, usize, usize),
        centre: Option<&[f64]>,
        mut visit: impl FnMut(&[Vec<f64>], &[f64], &[f64]),
    ) -> Result<(), ReliabilityError> {
        let mut streams: Vec<Stream> =
            self.variables.iter().map(|variable| Stream::new(seed, &variable.name, block as u64)).collect();
        let scored = |k: usize| {
            centre.is_some()
                || self.variables[k].distribution.prefers_scores()
                || !self.correlation.is_alone(k)
        };
        let scored: Vec<bool> = (0..streams.len()).map(scored).collect();
        let mut worker = self.margin.worker(LANES);
        let (mut columns, mut margins, mut weights) =
            (vec![Vec::new(); streams.len()], [0.0; LANES], [0.0; LANES]);
        for start in (block * BLOCK..samples.min((block + 1) * BLOCK)).step_by(LANES) {
            let lanes = LANES.min(samples - start);
            for ((column, stream), &scored) in columns.iter_mut().zip(&mut streams).zip(&scored) {
                column.resize(lanes, 0.0);
                if scored { stream.fill_normal(column) } else { column.fill_with(|| stream.uniform()) }
            }
            if let Some(centre) = centre {
                weights.fill(0.0);
                for (column, shift) in columns.iter_mut().zip(centre) {
                    for (z, weight) in column.iter_mut().zip(&mut weights) {
                        (*weight, *z) = (*weight - shift * (*z + shift / 2.0), *z + shift);
                    }
                }
            }
            self.correlation.correlate(&mut columns);
            for ((column, variable), &scored) in columns.iter_mut().zip(&self.variables).zip(&scored) {
                if scored {
                    variable.distribution.map_scores(column)
                } else {
                    variable.distribution.map_quantiles(column)
                }
            }
            worker(&columns, &mut margins[..lanes]);
            if let Some(lane) = margins[..lanes].iter().position(|margin| !margin.is_finite()) {
                return Err(self.undefined(&columns, lane));
            }
            visit(&columns, &margins[..lanes], &weights[..lanes]);
        }
        Ok(())
    }

    fn tally(&self, samples: usize, seed: u64, centre: Option<&[f64]>) -> Result<Tally, ReliabilityError> {
        let tally_block = |block| {
            let mut tally = Tally::default();
            self.draw((seed, block, samples), centre, |_, margins, weights| {
                tally.failures += margins.iter().filter(|&&margin| margin < 0.0).count();
                for (_, weight) in margins
                    .iter()
                    .zip(weights)
                    .take_while(|_| centre.is_some())
                    .filter(|(margin, _)| **margin < 0.0)
                {
                    tally.weights += weight.exp();
                    tally.squares += (2.0 * weight).exp();
                }
            })?;
            Ok(tally)
        };
        let blocks: Vec<Result<_, ReliabilityError>> =
            (0..samples.div_ceil(BLOCK)).into_par_iter().map(tally_block).collect();
        blocks.into_iter().try_fold(Tally::default(), |sum, block| {
            block.map(|block| Tally {
                failures: sum.failures + block.failures,
                weights: sum.weights + block.weights,
                squares: sum.squares + block.squares,
            })
        })
    }

    /// The share of plain random samples that fail.
    pub fn monte_carlo(&self, samples: usize, seed: u64) -> Result<Estimate, ReliabilityError> {
        Ok(Estimate::from_count(self.tally(samples, seed, None)?.failures, samples))
    }

    /// Samples around the design point and weights each by its likelihood, which suits small probabilities.
    /// It can miss a second way to fail that lies far from that point.
    pub fn importance_sampling(
        &self,
        point: &DesignPoint,
        samples: usize,
        seed: u64,
    ) -> Result<Estimate, ReliabilityError> {
        if point.beta <= 0.5 {
            return self.monte_carlo(samples, seed);
        }
        let Tally { failures, weights: sum, squares } = self.tally(samples, seed, Some(&point.scores))?;
        let n = samples as f64;
        let probability =
            Probability::new(sum / n).ok().filter(|p| p.get() > 0.0).ok_or(ReliabilityError::NoFailures)?;
        let standard_error = Some(((squares / n - (sum / n).powi(2)).max(0.0) / n).sqrt());
        Ok(Estimate { probability, standard_error, samples, failures })
    }

    /// The first samples of [`Self::monte_carlo`], kept whole.
    pub fn pilot(&self, samples: usize, seed: u64) -> Result<Pilot, ReliabilityError> {
        let (mut values, mut margins) = (vec![Vec::new(); self.variables.len()], Vec::new());
        for block in 0..samples.div_ceil(BLOCK) {
            self.draw((seed, block, samples), None, |columns, found, _| {
                values.iter_mut().zip(columns).for_each(|(all, column)| all.extend_from_slice(column));
                margins.extend_from_slice(found);
            })?;
        }
        let ranked = ranks(&margins);
        Ok(Pilot {
            sensitivities: values.iter().map(|column| pearson(&ranks(column), &ranked)).collect(),
            margins,
        })
    }
}
