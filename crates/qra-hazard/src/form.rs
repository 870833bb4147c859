//! The first-order reliability method.

use qra_stats::{Probability, normal};

use crate::scores::{FARTHEST, dot};
use crate::{LimitState, Margin, ReliabilityError};

const MAX_ITERATIONS: usize = 300;
/// In standard deviations.
const TOLERANCE: f64 = 1e-7;
const DIFFERENCE: f64 = 1e-4;
const LONGEST_STEP: f64 = 3.0;

/// The most likely way to fail.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct DesignPoint {
    /// The Hasofer-Lind reliability index. It is negative if the medians fail.
    pub beta: f64,
    /// Φ(−β): exact where the limit surface is flat in normal scores, and an approximation elsewhere.
    pub probability: Probability,
    /// The value of each variable there.
    pub values: Vec<f64>,
    /// The point in independent normal scores.
    pub(crate) scores: Vec<f64>,
}

impl<M: Margin> LimitState<M> {
    fn values_at(&self, scores: &[f64]) -> Vec<Vec<f64>> {
        let mut columns: Vec<Vec<f64>> = scores.iter().map(|&z| vec![z]).collect();
        self.correlation.correlate(&mut columns);
        columns
            .iter_mut()
            .zip(&self.variables)
            .for_each(|(column, variable)| column[0] = variable.distribution.at_score(column[0]));
        columns
    }

    /// Finds the design point by the Hasofer-Lind-Rackwitz-Fiessler iteration, with the line search of
    /// Zhang and Der Kiureghian (1995).
    pub fn form(&self) -> Result<DesignPoint, ReliabilityError> {
        use ReliabilityError::NotConverged;
        let mut worker = self.margin.worker(1);
        let mut margin = |scores: &[f64]| {
            let (columns, mut margin) = (self.values_at(scores), [0.0]);
            worker(&columns, &mut margin);
            if margin[0].is_finite() { Ok(margin[0]) } else { Err(self.undefined(&columns, 0)) }
        };
        let mut u = vec![0.0; self.variables.len()];
        let mut g = margin(&u)?;
        let side = if g < 0.0 { -1.0 } else { 1.0 };
        for _ in 0..MAX_ITERATIONS {
            let mut gradient = Vec::with_capacity(u.len());
            for k in 0..u.len() {
                let mut shifted = |by: f64| {
                    margin(
                        &u.iter()
                            .enumerate()
                            .map(|(j, u)| if j == k { u + by } else { *u })
                            .collect::<Vec<_>>(),
                    )
                };
                gradient.push((shifted(DIFFERENCE)? - shifted(-DIFFERENCE)?) / (2.0 * DIFFERENCE));
            }
            let (steepness, distance) = (dot(&gradient, &gradient).sqrt(), dot(&u, &u).sqrt());
            if !steepness.is_normal() {
                return Err(NotConverged(
                    "the margin stops changing with the variables before it reaches zero",
                ));
            }
            let along = (dot(&gradient, &u) - g) / steepness;
            let step: Vec<f64> =
                gradient.iter().zip(&u).map(|(slope, u)| along * slope / steepness - u).collect();
            let length = dot(&step, &step).sqrt();
            // The index is stationary along the surface, so a looser bound on that direction is enough.
            if (g / steepness).abs() < TOLERANCE && length < TOLERANCE.sqrt() {
                let beta = side * distance;
                let probability = Probability::new(normal::cdf(-beta)).unwrap_or_default();
                return Ok(DesignPoint { beta, probability, values: self.values_at(&u).concat(), scores: u });
            }

            let penalty = 2.0 * (distance.max(along.abs()) + 1.0) / steepness;
            let merit = |u: &[f64], g: f64| dot(u, u) / 2.0 + penalty * g.abs();
            let better = (0..30)
                .map(|halvings| (LONGEST_STEP / length).min(1.0) / 2f64.powi(halvings))
                .find_map(|share| {
                    let next: Vec<f64> = u.iter().zip(&step).map(|(u, step)| u + share * step).collect();
                    margin(&next)
                        .ok()
                        .filter(|&found| merit(&next, found) < merit(&u, g))
                        .map(|found| (next, found))
                });
            (u, g) = better.ok_or(NotConverged(
                "no step leads nearer to failure; the margin may have a kink or a jump, or never reach zero",
            ))?;
            if dot(&u, &u).sqrt() > FARTHEST {
                return Err(NotConverged("the margin does not reach zero within 37 standard deviations"));
            }
        }
        Err(NotConverged("it was still moving after 300 steps"))
    }
}
