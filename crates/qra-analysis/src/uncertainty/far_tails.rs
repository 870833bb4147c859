//! The values of each uncertain input that are too rare for the samples to reach.
//!
//! Debris that reaches a house only at four standard deviations is missed by 10,000 samples, and can still decide
//! the verdict. So each input in turn is followed down both its tails, with the others at their medians.

use qra_model::Diagnostic;
use qra_stats::scientific;

use super::mean::Sums;
use super::sampler::Sampler;
use crate::state::State;

/// Each step goes half as deep in probability again.
const STEPS: usize = 16;
/// A tail is added to a mean where it raises it by this share, and by this many deaths a year.
const MATERIAL: f64 = 0.25;
const LEAST: f64 = 1e-12;

impl Sampler<'_, '_> {
    pub(super) fn probe_far_tails(&self, state: &State, sums: &mut [Option<Sums>]) {
        let (count, mut samples) = (self.hypercube.samples as f64, self.samples(state));
        let lanes = 2 * STEPS;
        if sums.iter().all(Option::is_none)
            || self.model.project.criterion.is_none()
            || samples.block.lanes() < lanes
        {
            return;
        }
        // Beyond the last stratum, each lane stands for half of what is left.
        let weight = |lane: usize| 0.5_f64.powi(1 + (lane / 2) as i32);
        let draw = |lane: usize| {
            let tail = (weight(lane) * std::f64::consts::SQRT_2 / count).min(0.5);
            if lane.is_multiple_of(2) { tail } else { (1.0 - tail).min(1.0_f64.next_down()) }
        };
        let sampled: Vec<f64> = sums.iter().map(|sums| sums.as_ref().map_or(0.0, Sums::pll)).collect();
        for (probed, input) in
            self.hypercube.inputs.iter().enumerate().filter(|(_, input)| !input.is_cost_only)
        {
            for index in 0..self.hypercube.inputs.len() {
                let draws = samples.block.input(index).iter_mut().take(lanes).enumerate();
                draws.for_each(|(lane, value)| *value = if index == probed { draw(lane) } else { 0.5 });
            }
            self.evaluate(&mut samples, lanes);
            for (sums, sampled) in
                sums.iter_mut().zip(&sampled).filter_map(|(sums, sampled)| Some((sums.as_mut()?, sampled)))
            {
                let pll = samples.block.output(sums.at_point.variant.pll);
                let added = |weights: &[f64]| {
                    weights
                        .iter()
                        .zip(pll)
                        .filter(|(weight, _)| **weight > 0.0)
                        .map(|(weight, pll)| weight * pll)
                        .sum::<f64>()
                };
                let is_slight = |added: f64| added <= (MATERIAL * sampled).max(LEAST * count);
                let mut weights: Vec<f64> = (0..lanes).map(weight).collect();
                if is_slight(added(&weights)) {
                    continue;
                }
                // So far out, an input may well take a value that the model cannot.
                (0..lanes)
                    .filter(|&lane| !self.watch.passes(&samples.block, lane))
                    .for_each(|lane| weights[lane] = 0.0);
                // With few samples, any tail is a large share of their sum.
                if is_slight(added(&weights) - 2.0 * sampled / count) {
                    continue;
                }
                let warning = Diagnostic::warning(format!(
                    "the samples hardly reach the far tail of `{}`, which carries about {} deaths a year; that is added to the mean that is judged",
                    super::short_name(input.key),
                    scientific(added(&weights) / count),
                ));
                sums.add(&samples, Some(&weights));
                sums.doubts.push(
                    warning.at(input.input.quantity.place()).hint("raise `samples` under [uncertainty]"),
                );
            }
        }
    }
}
