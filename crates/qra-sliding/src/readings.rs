//! What an expression can read, and the smooth quantities from which that is interpolated.
//!
//! Those are in one row: a level for each class, then the logarithm of each class's volume, then that of any slide's.
//! A level is the logarithm of the class's factor, or the reliability index of that class or a larger one failing.

use qra_stability::{Fault, MAX_FACTOR};
use qra_stats::normal;

use crate::solver::{Factors, Solver};

/// A reliability index at or below this is read as certain failure.
const CERTAIN_INDEX: f64 = -3.2;
/// A higher one is read as this, which is a probability of 10⁻¹².
const HIGHEST_INDEX: f64 = 7.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    Factor,
    /// Only where a soil is random.
    Probability,
    /// The mean of the slides where a soil is random, and otherwise that of the largest mass that fails.
    Volume,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Query {
    pub measure: Measure,
    /// None for a slide of any size.
    pub class: Option<usize>,
}

/// Which row is meant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Basis {
    Factors,
    Chances,
}

impl Factors {
    /// That of the largest mass that fails, or else of the weakest.
    fn area(&self, class: Option<usize>) -> f64 {
        match class {
            Some(at) => self.largest_failing[at]
                .or(self.classes[at].as_ref().map(|it| it.area))
                .unwrap_or(self.least_areas[at]),
            None => self.largest_failing.iter().flatten().last().copied().unwrap_or(self.critical.area),
        }
    }

    fn factor(&self, class: Option<usize>) -> f64 {
        class.map_or(self.critical.factor, |at| self.classes[at].as_ref().map_or(MAX_FACTOR, |it| it.factor))
    }
}

impl Solver {
    /// Answers a query by solving for exactly these arguments, with no interpolation.
    pub fn read(&self, arguments: &[f64], Query { measure, class }: Query) -> Result<f64, Fault> {
        let factors = self.factors(arguments);
        let factors = factors.as_ref().as_ref().map_err(Clone::clone)?;
        if measure == Measure::Factor {
            return Ok(factors.factor(class));
        }
        let chances = self.chances(arguments);
        let chance = chances
            .as_ref()
            .as_ref()
            .map_err(Clone::clone)?
            .as_ref()
            .map(|it| class.map_or(it.any, |at| it.classes[at]));
        Ok(match measure {
            Measure::Volume => {
                chance.and_then(|it| it.area).unwrap_or(factors.area(class)) * factors.width.unwrap_or(1.0)
            }
            _ => chance.map_or(f64::NAN, |it| it.probability),
        })
    }

    pub(crate) fn row(&self, arguments: &[f64], basis: Basis) -> Result<Vec<f64>, Fault> {
        let factors = self.factors(arguments);
        let factors = factors.as_ref().as_ref().map_err(Clone::clone)?;
        let classes = || (0..factors.classes.len()).map(Some);
        let mut row = Vec::new();
        if basis == Basis::Factors {
            row.extend(classes().map(|class| factors.factor(class).max(1e-3)));
            row.extend(
                classes().chain([None]).map(|class| factors.area(class) * factors.width.unwrap_or(1.0)),
            );
            return Ok(row.into_iter().map(|it| it.max(1e-9).ln()).collect());
        }
        let mut larger = 0.0;
        for class in classes().rev() {
            larger += self.read(arguments, Query { measure: Measure::Probability, class })?;
            row.insert(
                0,
                -normal::quantile(
                    larger.clamp(normal::cdf(-HIGHEST_INDEX), normal::cdf(0.01 - CERTAIN_INDEX)),
                ),
            );
        }
        for class in classes().chain([None]) {
            row.push(self.read(arguments, Query { measure: Measure::Volume, class })?.max(1e-9).ln());
        }
        Ok(row)
    }
}

impl Basis {
    /// Whether a level that is found between two others is near enough to their mean for interpolation.
    fn is_smooth(self, low: f64, middle: f64, high: f64) -> bool {
        let (least, most) = (low.min(middle).min(high), low.max(middle).max(high));
        let allowed = match self {
            Self::Factors => 0.004 + 0.03 * (least - 0.5).max(-0.3 - most).max(0.0),
            // Less is asked where the probability is next to nothing, or next to 1.
            Self::Chances => 0.15 + 0.4 * (least - 4.0).max(0.0) + 0.5 * (-most).max(0.0),
        };
        (middle - 0.5 * (low + high)).abs() <= allowed
    }

    /// The same for every level of three rows. One with no solution is never so.
    pub(crate) fn are_smooth(self, rows: [Option<&[f64]>; 3]) -> bool {
        let [Some(low), Some(middle), Some(high)] = rows else { return false };
        (0..low.len() / 2).all(|at| self.is_smooth(low[at], middle[at], high[at]))
    }
}

impl Query {
    pub(crate) fn answer(self, row: &[f64]) -> f64 {
        let (classes, entry) = (row.len() / 2, |at: usize| row[at]);
        let own = self.class.unwrap_or(0);
        let or_larger = |class: usize| match Some(class).filter(|&it| it < classes).map(entry) {
            Some(index) if index <= CERTAIN_INDEX => 1.0,
            index => index.map_or(0.0, |it| normal::cdf(-it)),
        };
        match (self.measure, self.class) {
            (Measure::Factor, None) => (0..classes).map(entry).fold(f64::INFINITY, f64::min).exp(),
            (Measure::Factor, _) => entry(own).exp(),
            (Measure::Volume, class) => entry(classes + class.unwrap_or(classes)).exp(),
            // Two interpolated indices may cross, and the classes must still add up.
            (Measure::Probability, class) => {
                let above = (own + 1..classes).map(or_larger).fold(0.0, f64::max);
                or_larger(own).max(above) - if class.is_some() { above } else { 0.0 }
            }
        }
    }
}
