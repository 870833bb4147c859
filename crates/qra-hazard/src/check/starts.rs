//! The search for every way to fail, from several starts.
//!
//! Rays from the medians need only the sign of the margin, so a threshold or a step cannot mislead them. Each
//! ray that fails is then walked towards the likeliest failure near it.

use qra_stats::normal;

use super::space::{Point, Space, scaled};
use crate::Margin;
use crate::scores::{FARTHEST, dot, length};

/// Standard deviations along each variable's own axis.
const AXIS_STEPS: [f64; 14] =
    [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.5, 10.0, 13.0, 17.0, 23.0, 30.0, FARTHEST];
/// Factors on a plain sample. At 3, a plane that has a probability of 1e-9 is crossed by one sample in 44,
/// however many variables there are.
const SPREADS: [f64; 6] = [1.4, 2.0, 3.0, 4.5, 7.0, 12.0];
/// A way to fail that is this much less likely than the likeliest is left out.
const NEGLIGIBLE: f64 = 1e-5;
const GRADIENT_STEPS: usize = 7;
const DIFFERENCE: f64 = 1e-3;

/// Whether a point is beyond, or nearly beyond, the plane that touches the limit surface at a design point.
/// Samples around that design point then reach it often enough.
pub(super) fn is_covered(point: &[f64], design_point: &[f64]) -> bool {
    let squared = dot(design_point, design_point);
    dot(point, design_point) >= squared - (0.25 * squared).min(1.0)
}

/// The design points that matter, nearest first, without those that a nearer one covers.
pub(super) fn distinct(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|a, b| dot(a, a).total_cmp(&dot(b, b)));
    let least = points.first().map_or(0.0, |nearest| NEGLIGIBLE * normal::cdf(-length(nearest)));
    let mut kept: Vec<Point> = Vec::new();
    for point in points.into_iter().take_while(|point| normal::cdf(-length(point)) > least) {
        if !kept.iter().any(|nearer| is_covered(&point, nearer)) {
            kept.push(point);
        }
    }
    kept
}

impl<M: Margin> Space<'_, M> {
    /// Where rays first fail: those along each axis, and those through some plain samples.
    pub(super) fn ray_failures(&mut self, samples: &[f64]) -> Vec<Point> {
        let axis = |index: usize| {
            let mut direction = vec![0.0; self.dimensions];
            direction[index / 2] = if index.is_multiple_of(2) { 1.0 } else { -1.0 };
            direction
        };
        let axes: Vec<f64> = (0..2 * self.dimensions).flat_map(axis).collect();
        // Each value of a discrete variable is tried at the others' medians, and in some plain samples.
        let mut levels = Vec::new();
        for (variable, score) in self.levels.iter().enumerate().flat_map(|(variable, levels)| {
            levels.iter().flat_map(|levels| levels.scores()).map(move |score| (variable, score))
        }) {
            let start = levels.len();
            levels.extend(
                std::iter::repeat_n(0.0, self.dimensions).chain(scaled(&samples[..8 * self.dimensions], 2.0)),
            );
            levels[start + variable..].iter_mut().step_by(self.dimensions).for_each(|own| *own = score);
        }
        let rays = [(axes, &AXIS_STEPS[..]), (samples.to_vec(), &SPREADS), (levels, &[1.0])];
        rays.into_iter().flat_map(|(directions, steps)| self.first_failures(directions, steps)).collect()
    }

    fn first_failures(&mut self, mut directions: Vec<f64>, steps: &[f64]) -> Vec<Point> {
        let mut found = Vec::new();
        for &step in steps {
            let fails = self.fails(&scaled(&directions, step).collect::<Vec<_>>());
            let mut safe = Vec::with_capacity(directions.len());
            for (direction, fails) in directions.chunks_exact(self.dimensions).zip(fails) {
                if fails { found.push(scaled(direction, step).collect()) } else { safe.extend(direction) }
            }
            directions = safe;
        }
        found
    }

    /// Draws each failing point in along its ray, for as long as it still fails.
    pub(super) fn draw_in(&mut self, points: &mut [Point]) {
        for share in [0.5, 0.75, 0.87, 0.93, 0.965, 0.983] {
            self.try_each(points, |point| point.iter_mut().for_each(|score| *score *= share));
        }
    }

    /// The likeliest failures near some failing points. Each start gives two, since either search can be
    /// misled.
    pub(super) fn design_points(&mut self, mut starts: Vec<Point>) -> Vec<Point> {
        // Without a gradient: each variable in turn goes back towards its median.
        for share in [0.0, 0.5, 0.75] {
            for variable in 0..self.dimensions {
                self.try_each(&mut starts, |point| point[variable] *= share);
            }
        }
        self.draw_in(&mut starts);
        let mut found = self.follow_gradients(starts.clone());
        found.append(&mut starts);
        found
    }

    /// Keeps a change to each point if the point still fails.
    fn try_each(&mut self, points: &mut [Point], change: impl Fn(&mut [f64])) {
        let mut trials = points.concat();
        trials.chunks_exact_mut(self.dimensions).for_each(change);
        let fails = self.fails(&trials);
        for ((point, trial), fails) in points.iter_mut().zip(trials.chunks_exact(self.dimensions)).zip(fails)
        {
            if fails {
                point.copy_from_slice(trial);
            }
        }
    }

    /// The Hasofer-Lind-Rackwitz-Fiessler iteration from each start. It gives the nearest failure that it
    /// meets.
    pub(super) fn follow_gradients(&mut self, mut points: Vec<Point>) -> Vec<Point> {
        let dimensions = self.dimensions;
        let mut nearest: Vec<Option<Point>> = vec![None; points.len()];
        for step in 0..GRADIENT_STEPS {
            let mut probes = Vec::with_capacity(points.len() * dimensions * (dimensions + 1));
            for point in &points {
                probes.extend(point);
                for variable in 0..dimensions {
                    let start = probes.len();
                    probes.extend(point);
                    probes[start + variable] += DIFFERENCE;
                }
            }
            let margins = self.margins(&probes);
            for ((point, nearest), margins) in
                points.iter_mut().zip(&mut nearest).zip(margins.chunks_exact(dimensions + 1))
            {
                let margin = margins[0];
                if margin < 0.0 && nearest.as_ref().is_none_or(|known| length(point) < length(known)) {
                    *nearest = Some(point.clone());
                }
                let gradient: Point =
                    margins[1..].iter().map(|shifted| (shifted - margin) / DIFFERENCE).collect();
                // It aims just past the limit surface, so that it ends on a failure.
                let along = 1.02 * (dot(&gradient, point) - margin) / dot(&gradient, &gradient);
                // Later steps are damped, which stops a zigzag across a kink.
                let pace = if step < 4 { 1.0 } else { 0.6 };
                if (along * length(&gradient)).abs() < 2.0 * FARTHEST {
                    point
                        .iter_mut()
                        .zip(gradient)
                        .for_each(|(score, slope)| *score += pace * (along * slope - *score));
                }
            }
        }
        nearest.into_iter().flatten().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn covered_and_negligible_design_points_are_dropped() {
        let points = [[-9.0, 0.0], [0.0, 5.5], [5.2, 0.1], [5.0, 0.0]].map(Vec::from);
        assert_eq!(distinct(points.into()), [[5.0, 0.0], [0.0, 5.5]]);
    }
}
