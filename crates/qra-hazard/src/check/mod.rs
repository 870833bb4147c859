//! A probability of failure that needs no single design point, as a check on the methods that do.
//!
//! Subset simulation and a search from several starts find the ways to fail. Importance sampling from a
//! mixture over them then gives the probability. Where the mixture does not settle, or misses what subset
//! simulation found, a longer subset simulation decides.

mod levels;
mod mixture;
mod space;
mod starts;
mod subset;

use qra_stats::{Probability, mean_and_deviation, normal};

use crate::scores::length;
use crate::{LimitState, Margin};
use mixture::Mixture;
use space::{Point, Space};
use starts::{distinct, is_covered};
use subset::Subsets;

/// A first value stands if it is within this share of the check's.
pub const AGREEMENT: f64 = 0.15;

/// The plain samples that everything starts from, and the size of each level of the first subset simulation.
const PILOT: usize = 384;
const RAYS: usize = 160;
/// From this share of the pilot on, plain samples are the quickest way.
const COMMON: f64 = 0.2;
const BATCH: usize = 512;
const MOST_SAMPLES: usize = 1 << 17;
/// The size of each level of a longer subset simulation, and how often it may be repeated.
const LONG_LEVEL: usize = 4096;
const MOST_RUNS: usize = 48;
/// Subset simulation goes no further than this.
const LEAST: f64 = 1e-18;

/// How closely a check should work.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    /// A standard error of 2.5%, or of 1% where that decides whether the first value stands.
    Fine,
    /// A standard error of 6%, for one of many values that will be averaged.
    Coarse,
}

/// What gave a check's value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum CheckMethod {
    /// Plain samples, because failure is common.
    MonteCarlo,
    /// Importance sampling around every way to fail.
    Mixture,
    /// Subset simulation.
    Subsets,
    /// The search, which found no failure within 37 standard deviations. The probability is 0.
    Search,
}

/// What becomes of the value that a first method gave.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// The check agrees with it.
    Confirmed,
    /// The check's value is used.
    Replaced,
    /// The check gives less, but the first value is kept, as it errs on the safe side.
    Kept,
}

/// The result of a check.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// The probability of failure.
    pub probability: Probability,
    /// Its standard error.
    pub standard_error: f64,
    /// What gave it.
    pub method: CheckMethod,
    /// How often the margin was evaluated.
    pub evaluations: usize,
    /// The variables' values at the likeliest failure that was found; empty if none was looked for or found.
    pub design_point: Vec<f64>,
    /// Values at which the margin has no value and is not known to have failed, if they are likely enough to
    /// matter.
    pub undefined_at: Option<Vec<f64>>,
}

impl Check {
    /// What becomes of a first value. Only a method that was `chosen` is kept against the check.
    pub fn standing(&self, first: f64, chosen: bool) -> Standing {
        let own = self.probability.get();
        if (first - own).abs() <= AGREEMENT * own {
            Standing::Confirmed
        } else if first > own && (chosen || self.method == CheckMethod::Search) {
            Standing::Kept
        } else {
            Standing::Replaced
        }
    }
}

/// A probability with its standard error.
#[derive(Clone, Copy)]
struct Found {
    probability: f64,
    error: f64,
    method: CheckMethod,
}

/// When to stop sampling.
#[derive(Clone, Copy)]
struct Goal {
    first: Option<f64>,
    precision: Precision,
}

impl Goal {
    fn is_met(self, found: Found) -> bool {
        let error = found.error / found.probability;
        // How far the first value is inside the bounds of agreement.
        let inside =
            self.first.map_or(f64::NEG_INFINITY, |first| AGREEMENT - (first / found.probability - 1.0).abs());
        match self.precision {
            Precision::Fine => {
                error <= 0.01 || inside >= 3.5 * error || error <= 0.025 && inside <= -2.0 * error
            }
            Precision::Coarse => error <= 0.06,
        }
    }
}

impl<M: Margin> LimitState<M> {
    /// Finds the probability of failure without trusting any one design point. It holds to 1e-9 and beyond,
    /// with several ways to fail, thresholds and steps. `first` is the value to be checked, if there is one;
    /// it only decides when enough samples have been drawn.
    pub fn check(&self, first: Option<f64>, precision: Precision, seed: u64) -> Check {
        let mut space = Space::new(self, seed);
        let (found, design_point) = if self.variables.is_empty() {
            let mut margin = [0.0];
            self.margin.worker(1)(&[], &mut margin);
            (
                Found {
                    probability: f64::from(margin[0] < 0.0),
                    error: 0.0,
                    method: CheckMethod::MonteCarlo,
                },
                None,
            )
        } else {
            space.solve(Goal { first, precision })
        };
        let matters = |edge: &Point| normal::cdf(-length(edge)) > (AGREEMENT * found.probability).max(1e-12);
        Check {
            // Only the noise of sampling can take it past 1.
            probability: Probability::new(found.probability).unwrap_or(Probability::ONE),
            standard_error: found.error,
            method: found.method,
            evaluations: space.evaluations,
            design_point: design_point.map(|point| space.values(&point)).unwrap_or_default(),
            undefined_at: space.edge.take().filter(matters).map(|edge| space.values(&edge)),
        }
    }
}

impl<M: Margin> Space<'_, M> {
    /// The probability, and the likeliest failure.
    fn solve(&mut self, goal: Goal) -> (Found, Option<Point>) {
        let pilot = self.normal_points(PILOT);
        let margins = self.margins(&pilot);
        if margins.iter().filter(|&&margin| margin < 0.0).count() as f64 >= COMMON * PILOT as f64 {
            return (self.plain_sampling(goal), None);
        }
        let medians = vec![0.0; self.dimensions];
        // A rare failure around the medians has no design point.
        if self.fails(&medians)[0] {
            return (self.long_subsets(goal), Some(medians));
        }

        let mut starts = self.ray_failures(&pilot[..RAYS * self.dimensions]);
        let mut points = self.follow_gradients(vec![medians]);
        let known = starts.iter().chain(&points).map(|point| normal::cdf(-length(point))).fold(0.0, f64::max);
        let subsets = self.subsets(pilot, margins, (1e-3 * known).max(LEAST));
        starts.extend(subsets.failures.iter().step_by(subsets.failures.len() / 12 + 1).cloned());
        self.draw_in(&mut starts);
        starts.sort_by(|a, b| length(a).total_cmp(&length(b)));
        // The starts are taken a few at a time, since most lead to a design point that is known by then.
        for _ in 0..4 + self.dimensions {
            starts.retain(|start| !points.iter().any(|point| is_covered(start, point)));
            let (count, before) = (starts.len().min(12), distinct(points.clone()));
            points.extend(self.design_points(starts.drain(..count).collect()));
            if distinct(points.clone()) == before {
                break;
            }
        }
        let points = distinct(points);
        let Some(nearest) = points.first().cloned() else {
            return (Found { probability: 0.0, error: 0.0, method: CheckMethod::Search }, None);
        };

        let (sampled, is_sound) = self.mixture_sampling(Mixture::around(points), &subsets, goal);
        (if is_sound { sampled } else { more_trusted(sampled, self.long_subsets(goal)) }, Some(nearest))
    }

    fn plain_sampling(&mut self, goal: Goal) -> Found {
        let (mut samples, mut failures) = (0, 0);
        loop {
            let points = self.normal_points(BATCH);
            failures += self.fails(&points).into_iter().filter(|&fails| fails).count();
            samples += BATCH;
            let probability = failures as f64 / samples as f64;
            let error = (probability * (1.0 - probability) / samples as f64).sqrt();
            let found = Found { probability, error, method: CheckMethod::MonteCarlo };
            if goal.is_met(found) || samples >= MOST_SAMPLES {
                return found;
            }
        }
    }

    /// Also says whether the result can be trusted by itself.
    fn mixture_sampling(&mut self, mut mixture: Mixture, subsets: &Subsets, goal: Goal) -> (Found, bool) {
        for _ in 0..6 {
            let failures = mixture.sample(self, BATCH);
            let total: f64 = failures.iter().map(|failure| failure.weight).sum();
            let is_even = total > 0.0 && failures.iter().all(|failure| failure.weight < 0.08 * total);
            mixture = mixture.adapted(&failures);
            if is_even {
                break;
            }
        }
        // Weights are summed as multiples of the first, so that their squares do not underflow.
        let (mut samples, mut sum, mut squares, mut unit) = (0, 0.0, 0.0, None);
        let found = loop {
            for failure in mixture.sample(self, BATCH).into_iter().filter(|failure| failure.weight > 0.0) {
                let weight = failure.weight / *unit.get_or_insert(failure.weight);
                (sum, squares) = (sum + weight, squares + weight * weight);
            }
            samples += BATCH;
            let (count, unit) = (samples as f64, unit.unwrap_or_default());
            let variance = (squares / count - (sum / count).powi(2)).max(0.0) / count;
            let found = Found {
                probability: unit * sum / count,
                error: unit * variance.sqrt(),
                method: CheckMethod::Mixture,
            };
            // A result that no verdict can turn on is not worth many samples.
            let most =
                if found.probability > 0.0 && found.probability < LEAST { 8 * BATCH } else { MOST_SAMPLES };
            if samples >= 2 * BATCH && goal.is_met(found) || samples >= most {
                break found;
            }
        };
        // A failure with this much weight lies where the mixture's samples have hardly been.
        let unvisited = found.probability * samples as f64 / 4.0;
        let missed = subsets.failures.iter().filter(|point| mixture.weight(point) > unvisited).count();
        let missed = subsets.probability * missed as f64 / subsets.failures.len().max(1) as f64;
        let has_settled = found.error <= 0.06 * found.probability || found.probability < LEAST;
        (found, found.probability > 0.0 && has_settled && missed <= 0.05 * found.probability)
    }

    /// The mean of independent runs, whose scatter gives its error.
    fn long_subsets(&mut self, goal: Goal) -> Found {
        let level = if goal.precision == Precision::Fine { LONG_LEVEL } else { LONG_LEVEL / 8 };
        let mut runs = Vec::new();
        loop {
            let points = self.normal_points(level);
            let margins = self.margins(&points);
            runs.push(self.subsets(points, margins, LEAST).probability);
            let (probability, deviation) = mean_and_deviation(&runs);
            let error = deviation / (runs.len() as f64).sqrt();
            let found = Found { probability, error, method: CheckMethod::Subsets };
            if runs.len() >= 8 && (goal.is_met(found) || probability == 0.0) || runs.len() >= MOST_RUNS {
                return found;
            }
        }
    }
}

/// Each method errs by missing failures, so a clearly larger value is the better. Otherwise the more precise
/// is.
fn more_trusted(a: Found, b: Found) -> Found {
    let (low, high) = if a.probability < b.probability { (a, b) } else { (b, a) };
    let differs = high.probability - low.probability > 2.5 * high.error.hypot(low.error);
    let is_close = low.probability > 0.5 * high.probability;
    if !differs && is_close && low.error / low.probability < high.error / high.probability {
        low
    } else {
        high
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use qra_stats::Distribution;

    use crate::Variable;

    fn found(probability: f64, error: f64) -> Found {
        Found { probability, error, method: CheckMethod::Mixture }
    }

    /// Of one standard normal variable.
    fn state(margin: fn(f64) -> f64) -> LimitState<impl Margin> {
        let variable = Variable::new("x", Distribution::normal(0.0, 1.0).unwrap());
        LimitState::new(vec![variable], &[], move |x: &[f64]| margin(x[0])).unwrap()
    }

    const COARSE: Goal = Goal { first: None, precision: Precision::Coarse };

    #[test]
    fn sampling_stops_once_the_first_value_is_clearly_inside_or_outside_the_agreement() {
        let is_met =
            |first, error| Goal { first: Some(first), precision: Precision::Fine }.is_met(found(1.0, error));
        assert_eq!([1.05, 1.1, 1.18, 1.25].map(|first| is_met(first, 0.02)), [true, false, false, true]);
        assert_eq!([0.009, 0.03].map(|error| is_met(1.3, error)), [true, false]);
    }

    #[test]
    fn of_two_estimates_the_clearly_larger_is_trusted_or_else_the_more_precise() {
        for (low, high, expected) in [
            (found(1.0, 0.01), found(1.2, 0.2), 1.0),
            (found(1.0, 0.2), found(1.2, 0.01), 1.2),
            (found(1.0, 0.01), found(1.2, 0.05), 1.2),
            (found(1.0, 0.01), found(3.0, 2.0), 3.0),
        ] {
            assert_eq!(
                [more_trusted(low, high).probability, more_trusted(high, low).probability],
                [expected; 2]
            );
        }
    }

    #[test]
    fn a_common_failure_takes_one_batch() {
        let state = state(|x| x);
        let mut space = Space::new(&state, 1);
        assert!((space.plain_sampling(COARSE).probability / 0.5 - 1.0).abs() < 0.18);
        assert_eq!(space.evaluations, BATCH);
    }

    #[test]
    fn a_mixture_that_misses_a_way_to_fail_is_not_trusted() {
        let is_sound = |margin, failures: &[f64]| {
            let (state, probability) = (state(margin), failures.len() as f64 * normal::cdf(-4.0));
            let subsets = Subsets { probability, failures: failures.iter().map(|&x| vec![x]).collect() };
            let (_, is_sound) =
                Space::new(&state, 1).mixture_sampling(Mixture::around(vec![vec![4.0]]), &subsets, COARSE);
            is_sound
        };
        assert!(is_sound(|x| 4.0 - x, &[4.1]));
        assert!(!is_sound(|x| 4.0 - x.abs(), &[4.1, -4.1]));
    }

    #[test]
    fn a_margin_of_zero_is_no_failure() {
        let state = state(|x| x.max(0.0));
        assert_eq!(Space::new(&state, 1).fails(&[-1.0, 1.0]), [false; 2]);
        let point = self::state(|x| 3.0 - x).form().unwrap();
        let level =
            self::state(|x| if x > 3.5 { -1.0 } else { 0.0 }).importance_sampling(&point, 20_000, 1).unwrap();
        assert!((level.probability.get() / normal::cdf(-3.5) - 1.0).abs() < 0.1);
    }

    #[test]
    fn the_nearest_edge_of_the_margins_domain_is_kept() {
        let state = state(|x| if (-2.0..3.0).contains(&x) { 1.0 } else { f64::NAN });
        for points in [[5.0, -5.0], [-5.0, 5.0]] {
            let mut space = Space::new(&state, 1);
            assert_eq!(space.margins(&points), [1.0; 2]);
            assert!((space.edge.unwrap()[0] / -2.0 - 1.0).abs() < 1e-3);
        }
    }
}
