//! A limit state in the space of independent standard normal scores.

use qra_stats::Stream;

use super::levels::Levels;
use crate::limit_state::LANES;
use crate::scores::{FARTHEST, length};
use crate::{LimitState, Margin};

/// Halvings that find where the margin stops having a value.
const HALVINGS: usize = 12;

pub(super) type Point = Vec<f64>;

/// Gives the margins for one column of values for each variable.
type Worker<'a> = Box<dyn FnMut(&[Vec<f64>], &mut [f64]) + 'a>;

pub(super) fn scaled(point: &[f64], factor: f64) -> impl Iterator<Item = f64> {
    point.iter().map(move |score| score * factor)
}

/// Many points are passed as one slice, laid end to end.
pub(super) struct Space<'a, M> {
    state: &'a LimitState<M>,
    worker: Worker<'a>,
    columns: Vec<Vec<f64>>,
    /// For each variable that is discrete.
    pub levels: Vec<Option<Levels>>,
    pub dimensions: usize,
    pub random: Stream,
    pub evaluations: usize,
    /// The nearest point seen at which the margin stops having a value without having failed.
    pub edge: Option<Point>,
}

impl<'a, M: Margin> Space<'a, M> {
    pub(super) fn new(state: &'a LimitState<M>, seed: u64) -> Self {
        let dimensions = state.variables.len();
        let levels = |variable: usize| {
            Some(Levels::new(
                state.variables[variable].distribution.values()?,
                state.correlation.is_alone(variable),
            ))
        };
        Self {
            state,
            worker: Box::new(state.margin.worker(LANES)),
            columns: vec![Vec::new(); dimensions],
            levels: (0..dimensions).map(levels).collect(),
            dimensions,
            random: Stream::new(seed, "the check", 0),
            evaluations: 0,
            edge: None,
        }
    }

    pub(super) fn normal_points(&mut self, count: usize) -> Vec<f64> {
        let mut points = vec![0.0; count * self.dimensions];
        self.random.fill_normal(&mut points);
        points
    }

    pub(super) fn fails(&mut self, points: &[f64]) -> Vec<bool> {
        self.margins(points).into_iter().map(|margin| margin < 0.0).collect()
    }

    /// A point with no margin takes the last one on the way to it from the medians. What lies beyond a
    /// failure, such as the root of a negative strength, is then a failure too.
    pub(super) fn margins(&mut self, points: &[f64]) -> Vec<f64> {
        let mut margins = self.evaluate(points);
        let undefined: Vec<usize> = (0..margins.len()).filter(|&at| !margins[at].is_finite()).collect();
        if undefined.is_empty() {
            return margins;
        }
        let dimensions = self.dimensions;
        let point = |at: usize| &points[at * dimensions..][..dimensions];
        let at_medians = self.evaluate(&vec![0.0; dimensions])[0];
        undefined.iter().for_each(|&at| margins[at] = if at_medians.is_finite() { at_medians } else { -1.0 });
        let mut reached = vec![0.0; undefined.len()];
        for halving in 1..=HALVINGS {
            let step = 0.5_f64.powi(halving as i32);
            let trials: Vec<f64> = undefined
                .iter()
                .zip(&reached)
                .flat_map(|(&at, share)| scaled(point(at), share + step))
                .collect();
            for ((&at, share), margin) in undefined.iter().zip(&mut reached).zip(self.evaluate(&trials)) {
                if margin.is_finite() {
                    (margins[at], *share) = (margin, *share + step);
                }
            }
        }
        for (&at, share) in undefined.iter().zip(reached).filter(|(at, _)| margins[**at] >= 0.0) {
            let edge: Point = scaled(point(at), share + 0.5_f64.powi(HALVINGS as i32)).collect();
            if self.edge.as_ref().is_none_or(|nearest| length(&edge) < length(nearest)) {
                self.edge = Some(edge);
            }
        }
        margins
    }

    /// The variables' values at a point.
    pub(super) fn values(&mut self, point: &[f64]) -> Vec<f64> {
        self.fill_columns(point);
        self.columns.concat()
    }

    fn fill_columns(&mut self, points: &[f64]) {
        for (variable, column) in self.columns.iter_mut().enumerate() {
            column.clear();
            column.extend(points.chunks_exact(self.dimensions).map(|point| point[variable]));
        }
        self.state.correlation.correlate(&mut self.columns);
        for ((column, variable), levels) in
            self.columns.iter_mut().zip(&self.state.variables).zip(&self.levels)
        {
            column.iter_mut().for_each(|score| *score = score.clamp(-FARTHEST, FARTHEST));
            match levels {
                Some(levels) => column.iter_mut().for_each(|score| *score = levels.value(*score)),
                None => variable.distribution.map_scores(column),
            }
        }
    }

    fn evaluate(&mut self, points: &[f64]) -> Vec<f64> {
        let dimensions = self.dimensions;
        let mut margins = vec![0.0; points.len() / dimensions];
        for (points, margins) in points.chunks(LANES * dimensions).zip(margins.chunks_mut(LANES)) {
            self.fill_columns(points);
            (self.worker)(&self.columns, margins);
        }
        self.evaluations += margins.len();
        margins
    }
}
