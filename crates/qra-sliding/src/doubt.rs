//! A row over the uncertain inputs.
//!
//! Each input is moved alone to five normal scores, and their effects are added. That is checked where all are
//! adverse together, and corrected if the check is graver.

use qra_stability::Fault;
use qra_stats::normal;

use crate::readings::{Basis, parabola};

const STEP: f64 = 1.5;
const SCORES: [f64; 5] = [-2.0 * STEP, -STEP, 0.0, STEP, 2.0 * STEP];
/// The distance of the check from the medians.
const CHECKED_AT: f64 = 3.0;
/// The draw of an input that has its point estimate.
pub(crate) const NOT_DRAWN: f64 = -1.0;

/// The score of each uncertain input; none where it has its point estimate.
pub(crate) type Scores = [Option<f64>];

pub(crate) struct Effects {
    /// For each input and each score, the change in the row.
    alone: Vec<[Vec<f64>; 5]>,
    /// The scores of the check, and by how much each level was lower there than their effects gave.
    check: Option<(Vec<f64>, Vec<f64>)>,
}

/// The sum over pairs of inputs of how adverse both are.
fn together(adverse: impl Iterator<Item = f64>) -> f64 {
    adverse.fold((0.0, 0.0), |(sum, pairs), it| (sum + it, pairs + sum * it)).1
}

impl Effects {
    /// `row` solves for some draws.
    pub(crate) fn new(
        inputs: usize,
        at_point: &[f64],
        row: impl Fn(&[f64]) -> Result<Vec<f64>, Fault>,
    ) -> Result<Self, Fault> {
        let change = |draws: &[f64]| {
            Ok(row(draws)?.iter().zip(at_point).map(|(found, point)| found - point).collect::<Vec<f64>>())
        };
        let mut alone = vec![<[Vec<f64>; 5]>::default(); inputs];
        for (input, changes) in alone.iter_mut().enumerate() {
            for (found, score) in changes.iter_mut().zip(SCORES) {
                *found = change(&Vec::from_iter(
                    (0..inputs).map(|it| if it == input { normal::cdf(score) } else { NOT_DRAWN }),
                ))?;
            }
        }
        let mut effects = Self { alone, check: None };
        let fall = |[low, .., high]: &[Vec<f64>; 5]| {
            Basis::levels(low).iter().zip(high).map(|(low, high)| low - high).sum::<f64>()
        };
        let falls: Vec<f64> = effects.alone.iter().map(fall).collect();
        if together(falls.iter().map(|it| it.abs())) > 0.0 {
            let length = falls.iter().map(|it| it * it).sum::<f64>().sqrt();
            let scores: Vec<f64> = falls.iter().map(|it| CHECKED_AT * it / length).collect();
            let found = change(&Vec::from_iter(scores.iter().map(|&it| normal::cdf(it))))?;
            let drawn: Vec<Option<f64>> = scores.iter().copied().map(Some).collect();
            let shortfall = Basis::levels(&found)
                .iter()
                .enumerate()
                .map(|(at, found)| (effects.on(at, &drawn) - found).max(0.0))
                .collect();
            effects.check = Some((scores, shortfall));
        }
        Ok(effects)
    }

    /// The change in one entry of the row.
    pub(crate) fn on(&self, entry: usize, scores: &Scores) -> f64 {
        let alone = |(changes, score): (&[Vec<f64>; 5], &Option<f64>)| {
            let along = (*score)? / STEP + 2.0;
            let parabola = |middle: usize| {
                let ([low, own, high], offset) =
                    ([middle - 1, middle, middle + 1].map(|at| changes[at][entry]), along - middle as f64);
                parabola(low, own, high, offset)
            };
            Some(match along {
                ..0.0 => changes[0][entry] + along * (changes[1][entry] - changes[0][entry]),
                ..2.0 => parabola(1),
                ..4.0 => parabola(3),
                _ => changes[4][entry] + (along - 4.0) * (changes[4][entry] - changes[3][entry]),
            })
        };
        let joint = self.check.as_ref().and_then(|(checked, shortfall)| {
            let adverse =
                scores.iter().zip(checked).map(|(score, checked)| (score.unwrap_or(0.0) * checked).max(0.0));
            Some(shortfall.get(entry)? * together(adverse) / together(checked.iter().map(|it| it * it)))
        });
        self.alone.iter().zip(scores).filter_map(alone).sum::<f64>() - joint.unwrap_or(0.0)
    }
}
