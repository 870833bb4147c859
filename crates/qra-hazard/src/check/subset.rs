//! Subset simulation (Au and Beck, 2001), with the conditional sampling of Papaioannou and others (2015).
//!
//! Each level keeps the samples with the lowest margins, and grows a new set from them by Markov chains.

use super::space::{Point, Space};
use crate::Margin;

/// The length of each chain. Its reciprocal is the share of a level that is kept.
const CHAIN: usize = 8;
/// The share of moves that a chain should accept.
const ACCEPTED: f64 = 0.44;

/// One run.
pub(super) struct Subsets {
    /// 0 if no failure was reached.
    pub probability: f64,
    /// Samples of the failures.
    pub failures: Vec<Point>,
}

impl<M: Margin> Space<'_, M> {
    /// Starts from plain samples with their margins, and gives up below the probability `least`.
    pub(super) fn subsets(&mut self, mut points: Vec<f64>, mut margins: Vec<f64>, least: f64) -> Subsets {
        let (dimensions, chains) = (self.dimensions, margins.len() / CHAIN);
        let (mut reached, mut stride) = (1.0, 0.6);
        loop {
            let share_below = |bound: f64| {
                margins.iter().filter(|&&margin| margin < bound).count() as f64 / margins.len() as f64
            };
            let level = *margins.clone().select_nth_unstable_by(chains - 1, f64::total_cmp).1;
            // Where the margin is flat, only the samples that are below the flat part lead anywhere.
            let bound = if share_below(level.next_up()) > 0.5 { level } else { level.next_up() };
            if bound <= 0.0 || share_below(bound) == 0.0 || reached < least {
                let failed =
                    points.chunks_exact(dimensions).zip(&margins).filter(|(_, margin)| **margin < 0.0);
                return Subsets {
                    probability: reached * share_below(0.0),
                    failures: failed.map(|(point, _)| point.to_vec()).collect(),
                };
            }
            reached *= share_below(bound);

            let kept: Vec<usize> = (0..margins.len()).filter(|&at| margins[at] < bound).collect();
            let offset = self.random.uniform();
            let seed = |chain: usize| {
                kept[(((chain as f64 + offset) / chains as f64 * kept.len() as f64) as usize)
                    .min(kept.len() - 1)]
            };
            let mut tips: Vec<f64> = (0..chains)
                .flat_map(|chain| &points[seed(chain) * dimensions..][..dimensions])
                .copied()
                .collect();
            let mut tip_margins: Vec<f64> = (0..chains).map(|chain| margins[seed(chain)]).collect();
            points.clear();
            margins.clear();
            for _ in 0..CHAIN {
                let accepted = self.advance(&mut tips, &mut tip_margins, bound, stride);
                stride = (stride * (accepted - ACCEPTED).exp()).min(1.0);
                points.extend_from_slice(&tips);
                margins.extend_from_slice(&tip_margins);
            }
        }
    }

    /// Moves each chain once, keeping its margin below `bound`. Gives the share of the moves that are
    /// accepted.
    fn advance(&mut self, tips: &mut [f64], margins: &mut [f64], bound: f64, stride: f64) -> f64 {
        let (dimensions, memory) = (self.dimensions, (1.0 - stride * stride).sqrt());
        let mut moves = self.normal_points(margins.len());
        moves.iter_mut().zip(&*tips).for_each(|(score, tip)| *score = memory * tip + stride * *score);
        let mut accepted = 0;
        for (chain, margin) in
            self.margins(&moves).into_iter().enumerate().filter(|(_, margin)| *margin < bound)
        {
            let scores = chain * dimensions..(chain + 1) * dimensions;
            tips[scores.clone()].copy_from_slice(&moves[scores]);
            margins[chain] = margin;
            accepted += 1;
        }
        f64::from(accepted) / margins.len() as f64
    }
}
