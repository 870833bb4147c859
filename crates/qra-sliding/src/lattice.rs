//! A row over several features, where uncertain inputs are sampled.
//!
//! The features' box is cut into Kuhn's simplices. One that holds a sample is halved by Maubach's rule until the rows at
//! the new corners lie near the lines that they halve. Only such corners are solved, and what is read does not depend on
//! the order of asking. The least of several planes is concave, so straight lines between corners err on the safe side.

use std::sync::{Arc, OnceLock};

use qra_stability::{Fault, Span};

use crate::once::Once;
use crate::readings::Basis;

/// The most times that each side of a box is halved.
const HALVINGS: usize = 7;

/// Solves for the values of the features.
pub(crate) type Solve<'a> = &'a dyn Fn(&[f64]) -> Result<Vec<f64>, Fault>;

/// How a feature's values are laid out. Box 0 holds nearly all, and those beyond it double in width.
#[derive(Clone, Copy)]
pub(crate) struct Axis {
    first: Span,
    /// For one that spans decades.
    is_logarithmic: bool,
}

impl Axis {
    pub(crate) fn over(values: Span) -> Self {
        let is_logarithmic = values.from > 0.0 && values.to > 100.0 * values.from;
        let first = match values {
            Span { from, to } if is_logarithmic => Span { from: from.ln(), to: to.ln() },
            Span { from, to } if to > from => values,
            Span { from, .. } => Span { from, to: from + from.abs().max(1.0) },
        };
        Self { first, is_logarithmic }
    }

    /// Where a box begins, in widths of the first.
    fn start(number: f64) -> f64 {
        if number > 0.0 { (number - 1.0).exp2() } else { 1.0 - (-number).exp2() }
    }

    /// A value's box, and how far across that it is.
    fn place(self, value: f64) -> (f64, f64) {
        let along =
            ((if self.is_logarithmic { value.ln() } else { value }) - self.first.from) / self.first.width();
        let number = match along {
            ..0.0 => -(1.0 - along).log2().ceil().max(1.0),
            ..=1.0 => 0.0,
            _ => along.log2().ceil(),
        };
        (
            number,
            ((along - Self::start(number)) / (Self::start(number + 1.0) - Self::start(number)))
                .clamp(0.0, 1.0),
        )
    }

    fn value(self, coordinate: f64) -> f64 {
        let number = coordinate.floor();
        let along = Span { from: Self::start(number), to: Self::start(number + 1.0) }.at(coordinate - number);
        let value = if along == 1.0 { self.first.to } else { self.first.at(along) };
        if self.is_logarithmic { value.exp() } else { value }
    }
}

struct Corner {
    coordinates: Vec<f64>,
    row: OnceLock<Option<Vec<f64>>>,
}

struct Simplex {
    corners: Vec<Arc<Corner>>,
    /// The middle of the edge that is halved.
    middle: OnceLock<Arc<Corner>>,
    halves: [OnceLock<Box<Simplex>>; 2],
}

pub(crate) struct Lattice {
    axes: Vec<Axis>,
    corners: Once<Corner>,
    /// By box, and the order of the features within it.
    roots: Once<Simplex>,
}

impl Simplex {
    fn new(corners: Vec<Arc<Corner>>) -> Self {
        Self { corners, middle: OnceLock::new(), halves: Default::default() }
    }
}

impl Lattice {
    pub(crate) fn new(axes: Vec<Axis>) -> Self {
        Self { axes, corners: Once::default(), roots: Once::default() }
    }

    fn corner(&self, coordinates: Vec<f64>) -> Arc<Corner> {
        self.corners.get(&coordinates.clone(), || Corner { coordinates, row: OnceLock::new() })
    }

    fn row<'c>(&self, corner: &'c Corner, solve: Solve) -> Option<&'c [f64]> {
        let values =
            || Vec::from_iter(self.axes.iter().zip(&corner.coordinates).map(|(axis, &it)| axis.value(it)));
        corner.row.get_or_init(|| solve(&values()).ok()).as_deref()
    }

    /// The first simplex that holds some values, with their weights on its corners.
    fn root(&self, values: &[f64]) -> Option<(Arc<Simplex>, Vec<f64>)> {
        let (mut boxes, shares): (Vec<f64>, Vec<f64>) =
            self.axes.iter().zip(values).map(|(axis, &it)| axis.place(it)).unzip();
        boxes.iter().chain(&shares).all(|it| it.is_finite()).then_some(())?;
        let mut order: Vec<usize> = (0..values.len()).collect();
        order.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
        let share = |rank: usize| order.get(rank).map_or(0.0, |&at| shares[at]);
        let weights = [1.0 - share(0)]
            .into_iter()
            .chain((0..order.len()).map(|rank| share(rank) - share(rank + 1)))
            .collect();
        let key: Vec<f64> = boxes.iter().copied().chain(order.iter().map(|&it| it as f64)).collect();
        let root = self.roots.get(&key, || {
            let mut corners = vec![self.corner(boxes.clone())];
            for &at in &order {
                boxes[at] += 1.0;
                corners.push(self.corner(boxes.clone()));
            }
            Simplex::new(corners)
        });
        Some((root, weights))
    }

    /// Beside values that are impossible, the smallest simplex's other corners serve, if these are possible.
    pub(crate) fn at(
        &self,
        values: &[f64],
        basis: Basis,
        solve: Solve,
        is_possible: impl Fn() -> bool,
    ) -> Option<Vec<f64>> {
        let ((root, mut weights), count) = (self.root(values)?, values.len());
        // A feature that is at the end of its box does not vary here.
        let varying = weights.iter().filter(|&&it| it > 0.0).count() - 1;
        let (mut simplex, mut smooth) = (&*root, 0);
        for level in 0..HALVINGS * count {
            if varying == 0 || smooth >= varying.min(3) && level >= 2 * count.min(2) {
                break;
            }
            let (corners, far) = (&simplex.corners, count - level % count);
            let middle = simplex.middle.get_or_init(|| {
                self.corner(
                    corners[0]
                        .coordinates
                        .iter()
                        .zip(&corners[far].coordinates)
                        .map(|(a, b)| 0.5 * (a + b))
                        .collect(),
                )
            });
            let (shared, half) = (weights[0].min(weights[far]), usize::from(weights[far] > weights[0]));
            if shared > 0.0 {
                let rows = [&corners[0], middle, &corners[far]].map(|it| self.row(it, solve));
                smooth = if basis.are_smooth(rows) { smooth + 1 } else { 0 };
            }
            weights[half * far] -= shared;
            weights[..=far].rotate_left(half);
            weights[far] = 2.0 * shared;
            simplex = simplex.halves[half].get_or_init(|| {
                let mut corners = corners.clone();
                corners[..=far].rotate_left(half);
                corners[far] = middle.clone();
                Box::new(Simplex::new(corners))
            });
        }
        let (mut sums, mut solved, mut is_whole) = (Vec::new(), 0.0, true);
        for (corner, weight) in simplex.corners.iter().zip(weights).filter(|(_, weight)| *weight > 0.0) {
            let Some(row) = self.row(corner, solve) else {
                is_whole = false;
                continue;
            };
            solved += weight;
            sums.resize(row.len(), 0.0);
            sums.iter_mut().zip(row).for_each(|(sum, it)| *sum += weight * it);
        }
        (is_whole || solved > 0.0 && is_possible()).then(|| sums.into_iter().map(|it| it / solved).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plane_is_exact_and_a_crease_is_followed_in_any_box() {
        let axes = [(0.0, 2.0), (-1.0, 1.0), (3.0, 4.0)].map(|(from, to)| Axis::over(Span { from, to }));
        let (lattice, mut stream) = (Lattice::new(axes.to_vec()), qra_stats::Stream::new(1, "places", 0));
        let truth = |it: &[f64]| {
            vec![(3.0 - it[0] * it[1] - (it[2] - 3.0)).clamp(0.0, 3.0), it[0] - 2.0 * it[1] + it[2], 0.0]
        };
        for _ in 0..2000 {
            let values = [-1.0, -2.0, 1.0].map(|from| from + 5.0 * stream.uniform());
            let (found, expected) =
                (lattice.at(&values, Basis::Chances, &|it| Ok(truth(it)), || true).unwrap(), truth(&values));
            assert!(
                (found[0] - expected[0]).abs() < 0.6 && (found[1] - expected[1]).abs() < 1e-9,
                "{values:?}: {found:?}"
            );
        }
    }

    #[test]
    fn values_beside_impossible_ones_need_no_solutions_of_their_own() {
        let lattice = Lattice::new(vec![Axis::over(Span { from: 0.3, to: 1.3 })]);
        let impossible = || Fault { part: qra_stability::Part::Kh, message: String::new() };
        let solve = |it: &[f64]| (it[0] >= 0.0).then(|| vec![1.0 + it[0], 0.0, 0.0]).ok_or_else(impossible);
        assert!((lattice.at(&[1e-9], Basis::Factors, &solve, || true).unwrap()[0] - 1.0).abs() < 0.01);
        assert_eq!(lattice.at(&[-1e-9], Basis::Factors, &solve, || false), None);
    }
}
