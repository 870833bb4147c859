//! A row over the loads of one range, at the point estimates.
//!
//! The range is halved until the row at a cell's middle is near the mean of those at its ends. A cell is solved only
//! when a load in it is asked for, and what is read does not depend on the order of asking.

use std::sync::{Arc, OnceLock};

use qra_stability::Span;

use crate::readings::Basis;

/// The most times that a range is halved.
const HALVINGS: usize = 6;
/// A range with no end has cells of doubling width.
const CELLS: usize = 64;

/// One load, with its row if it has a solution.
struct Knot {
    load: f64,
    row: Option<Vec<f64>>,
}

struct Cell {
    knots: [Arc<Knot>; 3],
    is_smooth: bool,
    halves: [OnceLock<Box<Cell>>; 2],
}

impl Cell {
    fn new(low: Arc<Knot>, high: Arc<Knot>, basis: Basis, knot: &dyn Fn(f64) -> Arc<Knot>) -> Self {
        let middle = knot(0.5 * (low.load + high.load));
        let knots = [low, middle, high];
        Self {
            is_smooth: basis.are_smooth(knots.each_ref().map(|it| it.row.as_deref())),
            knots,
            halves: Default::default(),
        }
    }
}

/// Through three values a step apart, at an offset from the middle one. It never leaves the two that it is between.
fn parabola(low: f64, middle: f64, high: f64, offset: f64) -> f64 {
    let end = if offset < 0.0 { low } else { high };
    (middle + 0.5 * offset * (high - low + offset * (high + low - 2.0 * middle)))
        .max(middle.min(end))
        .min(middle.max(end))
}

pub(crate) struct Cells(Vec<OnceLock<Cell>>);

impl Default for Cells {
    fn default() -> Self {
        Self((0..CELLS).map(|_| OnceLock::new()).collect())
    }
}

impl Cells {
    /// None next to a load that has no solution, as beyond the end of a table, and below the range. `first` is the
    /// first cell.
    pub(crate) fn at(
        &self,
        load: f64,
        first: Span,
        basis: Basis,
        solve: &dyn Fn(f64) -> Option<Vec<f64>>,
    ) -> Option<Vec<f64>> {
        let knot = |load: f64| Arc::new(Knot { load, row: solve(load) });
        let (start, slack) =
            (|number: usize| first.at(2_f64.powi(number as i32) - 1.0), 1e-9 * first.width());
        let number =
            (0..CELLS).find(|&it| load <= start(it + 1) + slack).filter(|_| load >= first.from - slack)?;
        let mut cell = self.0[number]
            .get_or_init(|| Cell::new(knot(start(number)), knot(start(number + 1)), basis, &knot));
        for _ in 0..HALVINGS {
            if cell.is_smooth {
                break;
            }
            let (knots, half) = (&cell.knots, usize::from(load > cell.knots[1].load));
            cell = cell.halves[half].get_or_init(|| {
                Box::new(Cell::new(knots[half].clone(), knots[half + 1].clone(), basis, &knot))
            });
        }
        let [low, middle, high] = &cell.knots;
        let offset = (load - middle.load) / (high.load - middle.load);
        let (low, middle, high) = (low.row.as_ref()?, middle.row.as_ref()?, high.row.as_ref()?);
        Some((0..low.len()).map(|at| parabola(low[at], middle[at], high[at], offset)).collect())
    }
}
