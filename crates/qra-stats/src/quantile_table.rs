//! Quantiles of the beta, gamma and Gumbel distributions at even steps of the normal score.
//!
//! A table depends on the shape alone. A register's rows mostly differ in scale, so tables are kept and
//! shared.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use statrs::function::beta::ln_beta;
use statrs::function::gamma::ln_gamma;

use crate::normal;
use crate::tails::{beta_tails, gamma_tails};

/// Cubic interpolation is good to about nine figures in the body, and to fewer where only a search for
/// failures goes. Each table is made when it is first needed.
const GRIDS: [Grid; 3] =
    [Grid { reach: 6.0, steps: 48.0 }, Grid { reach: 9.0, steps: 12.0 }, Grid { reach: 38.0, steps: 3.0 }];
/// The logarithm of the smallest value that is looked for, and of the largest.
const MOST: f64 = 700.0;
const MOST_KEPT: usize = 1024;

/// Scores from minus `reach` to plus `reach`, with so many steps to the unit.
#[derive(Clone, Copy)]
struct Grid {
    reach: f64,
    steps: f64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Shape {
    Beta(f64, f64),
    Gamma(f64),
    Gumbel,
}

/// It holds the logarithm of a gamma variable of scale 1, or of a beta variable's odds; or a reduced Gumbel
/// variable.
#[derive(Debug)]
pub(crate) struct Table {
    shape: Shape,
    columns: [OnceLock<Vec<f64>>; GRIDS.len()],
}

impl Shape {
    /// The probabilities below and above a value of the table, and the logarithm of its density.
    fn at(self, y: f64, constant: f64) -> ([f64; 2], f64) {
        match self {
            Self::Gumbel => {
                let rate = (-y).exp();
                ([(-rate).exp(), -(-rate).exp_m1()], -y - rate)
            }
            Self::Gamma(shape) => (gamma_tails(shape, y.exp()), shape * y - y.exp() - constant),
            Self::Beta(a, b) => {
                // Each side is read from its own end, where a number near 1 would have no digits left.
                let (near, far, small) = if y < 0.0 { (a, b, y.exp()) } else { (b, a, (-y).exp()) };
                let density = -near * y.abs() - (a + b) * small.ln_1p() - constant;
                let first_term = (density - near.ln()).exp();
                let [inner, outer] = if small < 1e-14 {
                    [first_term, 1.0 - first_term]
                } else {
                    beta_tails(near, far, small / (1.0 + small))
                };
                (if y < 0.0 { [inner, outer] } else { [outer, inner] }, density)
            }
        }
    }

    /// By Newton's method on the logarithm of the tail, which is concave, from a guess.
    fn solve(self, z: f64, guess: f64, constant: f64) -> f64 {
        let (side, sign, wanted) =
            (usize::from(z > 0.0), if z > 0.0 { -1.0 } else { 1.0 }, normal::cdf(-z.abs()).ln());
        let (mut y, mut low, mut high) = (guess.clamp(-MOST, MOST), -MOST, MOST);
        for _ in 0..100 {
            let (tails, density) = self.at(y, constant);
            let miss = sign * (tails[side].ln() - wanted);
            if miss < 0.0 {
                low = y
            } else {
                high = y
            }
            let step = miss * (tails[side].ln() - density).exp();
            if step.abs() < 1e-7 {
                return y - step;
            }
            y = if (low..high).contains(&(y - step)) { y - step } else { f64::midpoint(low, high) };
            if high - low < 1e-13 {
                break;
            }
        }
        y
    }

    fn column(self, grid: Grid) -> Vec<f64> {
        let (constant, centre) = match self {
            Self::Beta(a, b) => (ln_beta(a, b), (a / b).ln()),
            Self::Gamma(shape) => (ln_gamma(shape), shape.ln()),
            Self::Gumbel => (0.0, 0.0),
        };
        let median = self.solve(0.0, centre, constant);
        // Outward from the median, each value is guessed from the three before it.
        let side = |sign: f64| {
            let mut found = vec![median];
            for step in 1..=(grid.reach * grid.steps) as u32 {
                let guess = match found[..] {
                    [.., a, b, c] => a + 3.0 * (c - b),
                    _ => found[found.len() - 1],
                };
                found.push(self.solve(sign * f64::from(step) / grid.steps, guess, constant));
            }
            found
        };
        side(-1.0).into_iter().rev().chain(side(1.0).into_iter().skip(1)).collect()
    }
}

impl Grid {
    /// The four values around a score, and its place between the middle two.
    fn around(self, column: &[f64], z: f64) -> Option<([f64; 4], f64)> {
        let place = (z + self.reach) * self.steps;
        Some((
            *column.get((place as usize).checked_sub(1)?..)?.first_chunk()?,
            place - (place as usize) as f64,
        ))
    }
}

impl Table {
    pub(crate) fn of(shape: Shape) -> Arc<Self> {
        static KEPT: Mutex<BTreeMap<[u64; 2], Arc<Table>>> = Mutex::new(BTreeMap::new());
        // Shapes that differ only by rounding are one, and the table is that of the rounded shape whoever
        // asks first.
        let round = |value: f64| (value.to_bits() + (1 << 7)) >> 8 << 8;
        let (key, shape) = match shape {
            Shape::Beta(a, b) => {
                ([round(a), round(b)], Shape::Beta(f64::from_bits(round(a)), f64::from_bits(round(b))))
            }
            Shape::Gumbel => ([0, 0], shape),
            Shape::Gamma(shape) => ([round(shape), 0], Shape::Gamma(f64::from_bits(round(shape)))),
        };
        let kept = || KEPT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = kept().get(&key) {
            return known.clone();
        }
        let table = Arc::new(Self { shape, columns: Default::default() });
        let mut kept = kept();
        if kept.len() >= MOST_KEPT {
            kept.clear();
        }
        kept.insert(key, table.clone());
        table
    }

    /// None where the value must be searched for.
    pub(crate) fn at(&self, z: f64) -> Option<f64> {
        let finest = GRIDS.iter().position(|grid| (grid.reach - z.abs()) * grid.steps > 1.0)?;
        let column = self.columns[finest].get_or_init(|| self.shape.column(GRIDS[finest]));
        // With a very small shape, the body itself reaches values that have no digits left.
        let is_sound = |(values, _): &([f64; 4], f64)| finest > 0 || values.iter().all(|y| y.abs() < 30.0);
        let ([a, b, c, d], t) = GRIDS[finest].around(column, z).filter(is_sound)?;
        Some(
            t * (t - 1.0) * ((t + 1.0) * d - (t - 2.0) * a) / 6.0
                + (t + 1.0) * (t - 2.0) * ((t - 1.0) * b - t * c) / 2.0,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tables_agree_with_closed_forms_far_into_the_tails() {
        let (exponential, square) = (Table::of(Shape::Gamma(1.0)), Table::of(Shape::Beta(2.0, 1.0)));
        for z in [-30.0_f64, -9.1, -5.3, -0.77, 0.0, 2.21, 5.9, 7.3, 20.0] {
            let (below, above) = (normal::cdf(z), normal::cdf(-z));
            let log_below = if z < 0.0 { below.ln() } else { (-above).ln_1p() };
            let rate = if z < 0.0 { -(-below).ln_1p() } else { -above.ln() };
            let tolerance = if z.abs() < 6.0 { 1e-8 } else { 1e-5 };
            assert!((exponential.at(z).unwrap() - rate.ln()).abs() < tolerance, "{z}");
            let odds = log_below / 2.0 - (-(log_below / 2.0).exp_m1()).ln();
            assert!((square.at(z).unwrap() - odds).abs() < tolerance, "{z}");
        }
    }
}
