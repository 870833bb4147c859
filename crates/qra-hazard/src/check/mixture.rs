//! Importance sampling from a mixture of standard normal distributions, one for each way to fail.

use qra_stats::normal;

use super::space::{Point, Space};
use crate::Margin;
use crate::scores::{dot, length};

/// This much of the sampling is spread evenly, so that no way to fail goes unvisited.
const EVEN: f64 = 0.15;
const MOST_COMPONENTS: usize = 256;

struct Component {
    centre: Point,
    share: f64,
    /// The logarithm of its term in the mixture's density over the standard one, at the medians.
    offset: f64,
}

pub(super) struct Mixture(Vec<Component>);

/// A sample that fails, with its density over that of the mixture.
pub(super) struct Failure {
    point: Point,
    pub weight: f64,
}

impl Mixture {
    pub(super) fn around(design_points: Vec<Point>) -> Self {
        let chance = |point: Point| (normal::cdf(-length(&point)), point);
        Self::in_proportion(design_points.into_iter().take(MOST_COMPONENTS).map(chance).collect())
    }

    fn in_proportion(centres: Vec<(f64, Point)>) -> Self {
        let (count, total) = (centres.len() as f64, centres.iter().map(|(chance, _)| chance).sum::<f64>());
        let component = |(chance, centre): (f64, Point)| {
            let share =
                EVEN / count + (1.0 - EVEN) * if total > 0.0 { chance / total } else { count.recip() };
            Component { offset: share.ln() - dot(&centre, &centre) / 2.0, centre, share }
        };
        Self(centres.into_iter().map(component).collect())
    }

    /// Each component's term in the mixture's density over the standard one.
    fn terms(&self, point: &[f64]) -> impl Iterator<Item = f64> {
        self.0.iter().map(|component| (component.offset + dot(&component.centre, point)).exp())
    }

    pub(super) fn weight(&self, point: &[f64]) -> f64 {
        self.terms(point).sum::<f64>().recip()
    }

    /// The failures among `count` samples.
    pub(super) fn sample<M: Margin>(&self, space: &mut Space<M>, count: usize) -> Vec<Failure> {
        let mut points = space.normal_points(count);
        // Systematic sampling gives each component its share of the samples.
        let (mut component, mut passed, offset) = (0, self.0[0].share, space.random.uniform());
        for (index, point) in points.chunks_exact_mut(space.dimensions).enumerate() {
            while (index as f64 + offset) / count as f64 > passed && component + 1 < self.0.len() {
                component += 1;
                passed += self.0[component].share;
            }
            point.iter_mut().zip(&self.0[component].centre).for_each(|(score, shift)| *score += shift);
        }
        let fails = space.fails(&points);
        let failed = points.chunks_exact(space.dimensions).zip(fails).filter(|(_, fails)| *fails);
        failed.map(|(point, _)| Failure { point: point.to_vec(), weight: self.weight(point) }).collect()
    }

    /// One step of the cross-entropy method: each component moves to the mean of the failures that it
    /// accounts for, and takes their share. A failure that carries much of the weight gets a component of its
    /// own.
    pub(super) fn adapted(self, failures: &[Failure]) -> Self {
        struct Moments {
            weight: f64,
            squares: f64,
            sum: Point,
        }
        let total: f64 = failures.iter().map(|failure| failure.weight).sum();
        let Some(dimensions) = failures.first().filter(|_| total.is_normal()).map(|first| first.point.len())
        else {
            return self;
        };
        let mut moments: Vec<Moments> = self
            .0
            .iter()
            .map(|_| Moments { weight: 0.0, squares: 0.0, sum: vec![0.0; dimensions] })
            .collect();
        for Failure { point, weight } in failures {
            for (moments, term) in moments.iter_mut().zip(self.terms(point)) {
                let part = weight / total * (term * weight).min(1.0);
                moments.weight += part;
                moments.squares += part * part;
                moments.sum.iter_mut().zip(point).for_each(|(sum, score)| *sum += part * score);
            }
        }
        let moved = |(component, moments): (Component, Moments)| {
            // The mean of too few samples would be noise.
            let is_known = moments.weight.powi(2) > moments.squares * (8 + 4 * dimensions) as f64;
            let mean = || moments.sum.iter().map(|sum| sum / moments.weight).collect();
            (moments.weight, if is_known { mean() } else { component.centre })
        };
        let heavy = failures.iter().filter(|failure| failure.weight > 0.08 * total);
        let added = heavy.map(|failure| (failure.weight / total / 2.0, failure.point.clone()));
        Self::in_proportion(self.0.into_iter().zip(moments).map(moved).chain(added).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_component_moves_to_its_failures_only_if_there_are_enough() {
        let centre = |count: usize| {
            let mixture = Mixture::around(vec![vec![3.0]]);
            let failures: Vec<Failure> =
                (0..count).map(|_| Failure { point: vec![3.5], weight: mixture.weight(&[3.5]) }).collect();
            mixture.adapted(&failures).0[0].centre[0]
        };
        assert_eq!(centre(5), 3.0);
        assert!((centre(50) / 3.5 - 1.0).abs() < 1e-12);
    }
}
