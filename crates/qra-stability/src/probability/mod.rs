//! The probability that any surface fails, by the class of the largest that does.

mod candidates;
mod design_point;
mod margin;
mod picture;
mod sampler;
mod soils;
mod threads;

pub use picture::DrawnField;
pub use soils::{MAX_CELLS, Scatter};

use qra_slices::{Fault, Part, Point, Property};
use qra_stats::{brief, percent, scientific};

use crate::analysis::Analysis;
use crate::probability::sampler::{Failure, LANES, Outcome, Sampler};
use crate::probability::soils::RandomSoil;
use crate::probability::threads::side_by_side;

/// The blocks that share one stream of random numbers.
const BATCH: usize = 10;
/// A larger standard error, as a share of the probability, is warned of.
const DOUBTFUL: f64 = 0.2;

/// The probability of some failures.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Chance {
    /// The estimate.
    pub probability: f64,
    /// That of the sampling.
    pub standard_error: f64,
    /// The mean area of the largest mass that fails; none if no sample does.
    pub area: Option<f64>,
    /// The first-order probability of the likeliest surface alone, as a check; a half if it fails at the medians.
    pub likeliest: f64,
}

/// How likely a slope is to slide.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Reliability {
    /// Of any surface failing.
    pub any: Chance,
    /// For each class, of the largest that fails being in it. They add up to the whole.
    pub classes: Vec<Chance>,
    /// How many samples were drawn: a multiple of 16.
    pub samples: usize,
    /// How many of them fail. Most are drawn near failure, so this is no share of the probability.
    pub failures: usize,
    /// How many of those count as failing because the method has no solution.
    pub unsolved: usize,
    /// How many surfaces each was tried on.
    pub surfaces: usize,
    /// For each soil that is a random field, a cell's width and height.
    pub cells: Vec<Option<Point>>,
    /// Each reason to doubt it.
    pub doubts: Vec<Fault>,
}

/// `total` is the mean weight by which to divide, if that is to be done.
fn chance(
    outcomes: &[Outcome],
    total: Option<f64>,
    likeliest: f64,
    counts: impl Fn(&Failure) -> bool,
) -> Chance {
    let count = outcomes.len() as f64;
    let counted = || outcomes.iter().filter_map(|it| Some((it.weight, it.failure.filter(&counts)?.area)));
    let sum = counted().fold(0.0, |sum, (weight, _)| sum + weight);
    let probability = (sum / count / total.unwrap_or(1.0)).min(1.0);
    let deviation = |it: &Outcome| {
        let fails = f64::from(it.failure.is_some_and(|it| counts(&it)));
        total.map_or(it.weight * fails - probability, |total| it.weight * (fails - probability) / total)
    };
    Chance {
        probability,
        standard_error: outcomes.iter().map(|it| deviation(it).powi(2)).sum::<f64>().sqrt() / count,
        area: (sum > 0.0).then(|| counted().map(|(weight, area)| weight * area).sum::<f64>() / sum),
        likeliest,
    }
}

impl Analysis {
    /// The probability of sliding, given what is random in each soil. It is the same on any number of threads.
    pub fn reliability(&self, scatters: &[Scatter], samples: usize, seed: u64) -> Result<Reliability, Fault> {
        let slope = &self.problem.slope;
        Part::Whole.needs(
            scatters.len() == slope.soils.len() && samples > 0,
            "each soil needs its scatter, and there must be samples",
        )?;
        let soils: Vec<RandomSoil> = scatters
            .iter()
            .enumerate()
            .map(|(at, it)| RandomSoil::new(slope, at, it))
            .collect::<Result<_, _>>()?;
        let blocks = samples.div_ceil(LANES);
        let sampler = Sampler::new(self, &soils, self.candidates(&soils), blocks);
        let outcomes = side_by_side(blocks.div_ceil(BATCH), |batch| {
            sampler.run(seed, batch * BATCH..blocks.min((batch + 1) * BATCH))
        })
        .concat();

        let likeliest = |class: usize| {
            sampler
                .candidates
                .iter()
                .filter(|it| it.class == class)
                .map(|it| it.probability)
                .fold(0.0, f64::max)
        };
        let mean_weight = outcomes.iter().map(|it| it.weight).sum::<f64>() / outcomes.len() as f64;
        // Near 1, the weights' own scatter would matter, and could carry the estimate past it.
        let total = (chance(&outcomes, None, 0.0, |_| true).probability > 0.5).then_some(mean_weight);
        let of_class = |class: usize| {
            chance(&outcomes, total, likeliest(class), |it| self.problem.class_of(it.area) == class)
        };
        let mut classes: Vec<Chance> = (0..self.classes.len()).map(of_class).collect();
        let mut any =
            chance(&outcomes, total, classes.iter().map(|it| it.likeliest).fold(0.0, f64::max), |_| true);
        // Samples that miss a failure which is known to be there do not make it impossible.
        if let Some(class) =
            classes.iter_mut().rfind(|it| any.probability == 0.0 && it.likeliest == any.likeliest)
        {
            (class.probability, class.standard_error) = (any.likeliest, any.likeliest);
            any = *class;
        }
        let failures = || outcomes.iter().filter_map(|it| it.failure);
        let mut found = Reliability {
            any,
            classes,
            samples: outcomes.len(),
            failures: failures().count(),
            unsolved: failures().filter(|it| it.is_unsolved).count(),
            surfaces: sampler.candidates.len(),
            cells: soils.iter().map(|soil| soil.grid.as_ref().map(|grid| grid.cell)).collect(),
            doubts: Vec::new(),
        };
        found.doubts = self.doubts_of_soils(scatters, &found);
        found.doubts.extend(found.doubts_of_sampling());
        Ok(found)
    }

    fn doubts_of_soils(&self, scatters: &[Scatter], found: &Reliability) -> Vec<Fault> {
        let mut doubts = Vec::new();
        for (at, scatter) in scatters.iter().enumerate() {
            for (property, distribution) in Property::ALL.into_iter().zip(&scatter.distributions) {
                let possible = property.possible();
                let beyond = distribution
                    .as_ref()
                    .map_or(0.0, |it| it.cdf(possible.from.next_down()) + it.exceedance(possible.to));
                doubts.extend((beyond > 1e-3).then(|| {
                    Part::Soil(at, property).fault(format!(
                        "{} of this distribution is an impossible {}, and is taken as the nearest that is possible; \
                         truncate it, or use a lognormal one",
                        percent(beyond),
                        property.name()
                    ))
                }));
            }
            let Some((cell, lengths)) = found.cells[at].zip(scatter.correlation_lengths) else { continue };
            let slices = || self.critical.slices.iter().filter(|it| it.soil == at);
            let step = |it: &crate::Slice| {
                it.width / lengths.x + it.width * it.inclination.to_radians().tan().abs() / lengths.y
            };
            let coarseness = slices().map(step).sum::<f64>() / slices().count().max(1) as f64;
            doubts.extend((coarseness.max(cell.x / lengths.x).max(cell.y / lengths.y) > 0.7).then(|| {
                Part::Scatter(at).fault(format!(
                    "the slices, or the cells of {} by {}, are coarse beside these lengths, which overstates the \
                     scatter; use more slices, or a narrower section",
                    brief(cell.x),
                    brief(cell.y)
                ))
            }));
        }
        doubts
    }
}

impl Reliability {
    fn doubts_of_sampling(&self) -> Vec<Fault> {
        let Chance { probability, standard_error, likeliest, .. } = self.any;
        let mut doubts = Vec::new();
        let mut larger = 0.0;
        for (class, it) in self.classes.iter().enumerate().rev() {
            // A class that larger slides overshadow need not be known well.
            larger += it.probability;
            if it.standard_error > DOUBTFUL * larger && larger > 1e-12 {
                let subject = if self.classes.len() > 1 {
                    format!("the probability of class {}", class + 1)
                } else {
                    "the probability".into()
                };
                doubts.push(format!(
                    "the standard error is {} of {subject}; more samples are needed",
                    percent(it.standard_error / it.probability)
                ));
            }
        }
        if likeliest > 1e-12 && probability + 2.0 * standard_error < 0.2 * likeliest {
            let [sampled, first] = [probability, likeliest].map(scientific);
            doubts.push(format!("sampling gives a probability of {sampled}, but the first-order method gives {first} for one surface alone"));
        }
        if self.unsolved * 10 > self.failures {
            doubts.push(format!(
                "{} of the {} samples that count as failing do so because the method has no solution",
                self.unsolved, self.failures
            ));
        }
        doubts.into_iter().map(|it| Part::Whole.fault(it)).collect()
    }
}
