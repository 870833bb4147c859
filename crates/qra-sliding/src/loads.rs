//! A row over the loads of one range.
//!
//! The range is halved until the row at a cell's middle is near the mean of those at its ends. A cell is solved only
//! when a load in it is asked for, and what is read does not depend on the order of asking.

use std::sync::{Arc, OnceLock};

use qra_stability::{Fault, Span};

use crate::doubt::{Effects, NOT_DRAWN, Scores};
use crate::readings::Basis;

/// No cell is narrower than this share of its range.
const FINEST: f64 = 1.0 / 32.0;
/// A range with no end has cells of doubling width.
const CELLS: usize = 64;

/// Solves for a load and some draws.
pub(crate) type Solve<'a> = &'a dyn Fn(f64, &[f64]) -> Result<Vec<f64>, Fault>;

/// One load that has been solved.
pub(crate) struct Knot {
    load: f64,
    row: Result<Vec<f64>, Fault>,
    effects: OnceLock<Result<Effects, Fault>>,
}

/// A knot, for some scores.
pub(crate) struct Read<'a> {
    row: &'a [f64],
    effects: Option<&'a Effects>,
}

impl Read<'_> {
    pub(crate) fn entry(&self, entry: usize, scores: &Scores) -> f64 {
        self.row[entry] + self.effects.map_or(0.0, |it| it.on(entry, scores))
    }
}

impl Knot {
    pub(crate) fn new(load: f64, inputs: usize, solve: Solve) -> Self {
        Self { load, row: solve(load, &vec![NOT_DRAWN; inputs]), effects: OnceLock::new() }
    }

    pub(crate) fn read(&self, scores: &Scores, solve: Solve) -> Result<Read<'_>, Fault> {
        let row = self.row.as_ref().map_err(Clone::clone)?;
        let effects =
            || self.effects.get_or_init(|| Effects::new(scores.len(), row, |draws| solve(self.load, draws)));
        let effects = scores
            .iter()
            .any(Option::is_some)
            .then(|| effects().as_ref().map_err(Clone::clone))
            .transpose()?;
        Ok(Read { row, effects })
    }
}

struct Cell {
    knots: [Arc<Knot>; 3],
    is_smooth: bool,
    halves: [OnceLock<Box<Cell>>; 2],
}

impl Cell {
    fn new(low: Arc<Knot>, high: Arc<Knot>, basis: Basis, knot: &dyn Fn(f64) -> Arc<Knot>) -> Self {
        let middle = knot(0.5 * (low.load + high.load));
        let is_smooth = match (&low.row, &middle.row, &high.row) {
            (Ok(low), Ok(middle), Ok(high)) => {
                (0..Basis::levels(low).len()).all(|at| basis.is_smooth(low[at], middle[at], high[at]))
            }
            _ => false,
        };
        Self { knots: [low, middle, high], is_smooth, halves: Default::default() }
    }
}

pub(crate) struct Cells(Vec<OnceLock<Cell>>);

impl Default for Cells {
    fn default() -> Self {
        Self((0..CELLS).map(|_| OnceLock::new()).collect())
    }
}

impl Cells {
    /// The three knots about a load, with its offset from the middle one. None if one of them has no solution, as
    /// beyond the end of a table, or if the load is below the range. `first` is the first cell.
    pub(crate) fn about(
        &self,
        load: f64,
        first: Span,
        basis: Basis,
        knot: &dyn Fn(f64) -> Arc<Knot>,
    ) -> Option<(&[Arc<Knot>; 3], f64)> {
        let start = |number: usize| first.from + first.width() * (2_f64.powi(number as i32) - 1.0);
        let number = (0..CELLS)
            .find(|&it| load <= start(it + 1) + 1e-9 * first.width())
            .filter(|_| load >= first.from - 1e-9 * first.width())?;
        let mut cell = self.0[number]
            .get_or_init(|| Cell::new(knot(start(number)), knot(start(number + 1)), basis, knot));
        let mut share = 1.0;
        while !cell.is_smooth && share > 2.0 * FINEST {
            let (knots, half) = (&cell.knots, usize::from(load > cell.knots[1].load));
            cell = cell.halves[half].get_or_init(|| {
                Box::new(Cell::new(knots[half].clone(), knots[half + 1].clone(), basis, knot))
            });
            share *= 0.5;
        }
        let [_, middle, high] = &cell.knots;
        cell.knots
            .iter()
            .all(|it| it.row.is_ok())
            .then_some((&cell.knots, (load - middle.load) / (high.load - middle.load)))
    }
}
