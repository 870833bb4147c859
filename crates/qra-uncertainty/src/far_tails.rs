//! The values of the uncertain inputs that are too rare for the samples to reach.
//!
//! Debris that reaches a house only at four standard deviations is missed by 10,000 samples, and can still
//! decide the verdict. So a few probes are sent far out. If they meet a risk that no sample came near, the
//! chance of exceeding the samples is found as that of a limit state, and the likeliest way to do so joins
//! the mean.

use qra_expr::Node;
use qra_functions::limit_state::Correlated;
use qra_graph::{State, short_name};
use qra_hazard::{LimitState, Margin, Precision, Variable};
use qra_model::Diagnostic;
use qra_stats::{Distribution, scientific};

use crate::mean::Sums;
use crate::probe::Probe;
use crate::sampler::{Sampler, Samples};

/// The share of the mean that the probes must hint at, and that a tail must then carry to be added.
const HINTED: f64 = 0.03;
const MATERIAL: f64 = 0.15;
/// The least risk that is followed or added, in deaths a year.
const LEAST: f64 = 1e-12;
/// A tail is followed through so many doublings of the risk at most.
const LEVELS: usize = 6;

/// Negative where a variant's risk is above a threshold.
struct Exceeding<'s, 'e, 'p> {
    sampler: &'s Sampler<'e, 'p>,
    state: &'s State,
    risk: Node,
    /// That variant's load ranges.
    ranges: std::ops::Range<usize>,
    threshold: f64,
}

impl Margin for Exceeding<'_, '_, '_> {
    fn worker(&self, _: usize) -> impl FnMut(&[Vec<f64>], &mut [f64]) {
        let mut samples = self.sampler.samples(self.state);
        samples.wanted = self.ranges.clone();
        move |columns, margins| {
            let draw = |lane: usize, input: usize| columns[input][lane];
            self.sampler.each_lane(&mut samples, margins.len(), draw, |samples, lane, own| {
                let is_sound = self.sampler.watch.passes(&samples.block, own);
                margins[lane] =
                    if is_sound { self.threshold - samples.block.output(self.risk)[own] } else { f64::NAN };
            });
        }
    }
}

impl Sampler<'_, '_> {
    pub(crate) fn probe_far_tails(&self, state: &State, sums: &mut [Option<Sums>]) {
        let mut sums: Vec<&mut Sums> = sums.iter_mut().flatten().collect();
        if sums.is_empty() || self.model.project.criterion.is_none() {
            return;
        }
        // For each variant, the risk and the weight of each probe that is beyond its samples.
        let (mut samples, mut beyond) = (self.samples(state), vec![Vec::new(); sums.len()]);
        for (index, probes) in self.probes.chunks(samples.block.lanes()).enumerate() {
            match self.shared_probes.get(index) {
                Some(shared) => self.evaluate_from(shared, &mut samples, probes.len()),
                None => {
                    self.fill_lanes(&mut samples, probes.len(), |lane, input| probes[lane].draws[input]);
                    self.evaluate(&mut samples, probes.len());
                }
            }
            for (sums, beyond) in sums.iter().zip(&mut beyond) {
                let risks = samples.block.output(sums.leading).iter().zip(probes);
                let unreached = risks.filter(|(risk, _)| **risk > 2.0 * sums.highest && risk.is_finite());
                beyond.extend(unreached.map(|(&risk, probe)| (risk, probe.weight)));
            }
        }
        let rare = self.rare_values(state);
        for (sums, beyond) in sums.iter_mut().zip(beyond) {
            let mean = sums.leading_total() / self.hypercube.samples as f64;
            let mut tail = self.follow_tail(state, sums, &beyond, (HINTED * mean).max(LEAST));
            tail.extend(rare.iter().cloned());
            self.add_tail(&mut samples, sums, &tail, (MATERIAL * mean).max(LEAST));
        }
    }

    /// The values of discrete inputs that fall between the samples. Those at either end are in the tails.
    fn rare_values(&self, state: &State) -> Vec<Probe> {
        let (inputs, mut rare) = (&self.hypercube.inputs, Vec::new());
        for (index, input) in inputs.iter().enumerate().filter(|(_, input)| input.draw.law.is_discrete()) {
            let distribution = input.draw.law.build(&state.values.of(&input.draw.parameters));
            let mut below = 0.0;
            for &(_, chance) in distribution.iter().flat_map(|it| it.values()).flatten() {
                let (draw, stratum) = (below + chance / 2.0, (self.hypercube.samples as f64).recip());
                if chance < stratum && (stratum..1.0 - stratum).contains(&draw) {
                    let draws =
                        (0..inputs.len()).map(|other| if other == index { draw } else { 0.5 }).collect();
                    rare.push(Probe { draws, weight: chance });
                }
                below += chance;
            }
        }
        rare
    }

    /// The likeliest way to exceed each doubling of the risk, with its probability, while the probes hint at
    /// more.
    fn follow_tail(&self, state: &State, sums: &Sums, beyond: &[(f64, f64)], slight: f64) -> Vec<Probe> {
        let (inputs, mut tail, mut threshold) = (&self.hypercube.inputs, Vec::new(), 2.0 * sums.highest);
        let hinted = |threshold: f64| {
            beyond
                .iter()
                .filter(|(risk, _)| *risk > threshold)
                .map(|(risk, weight)| risk * weight)
                .sum::<f64>()
        };
        while tail.len() < LEVELS && hinted(threshold) > slight {
            let uniform = |key: &str| Some(Variable::new(key, Distribution::uniform(0.0, 1.0).ok()?));
            let margin = Exceeding {
                sampler: self,
                state,
                risk: sums.leading,
                ranges: sums.at_point.variant.ranges.clone(),
                threshold,
            };
            let variables = inputs.iter().filter_map(|input| uniform(input.key)).collect();
            let Ok(exceeding) =
                LimitState::new(variables, &Correlated::triples(&self.hypercube.correlated()), margin)
            else {
                break;
            };
            let check = exceeding.check(None, Precision::Coarse, self.model.project.sampling.seed);
            if check.design_point.is_empty() {
                break;
            }
            let draw = |_, input: usize| check.design_point[input];
            self.each_lane(&mut self.samples(state), 1, draw, |samples, _, lane| {
                threshold = 2.0 * threshold.max(samples.block.output(sums.leading)[lane]);
            });
            tail.push(Probe { weight: check.probability.get(), draws: check.design_point });
        }
        tail
    }

    fn add_tail(&self, samples: &mut Samples, sums: &mut Sums, tail: &[Probe], slight: f64) {
        let (mut added, mut sound) = (0.0, Vec::new());
        self.each_lane(
            samples,
            tail.len(),
            |probe, input| tail[probe].draws[input],
            |samples, probe, lane| {
                let risk = samples.block.output(sums.leading)[lane];
                if risk > sums.highest && self.watch.passes(&samples.block, lane) {
                    added += risk * tail[probe].weight;
                    sound.push(&tail[probe]);
                }
            },
        );
        let Some(first) = sound.first().filter(|_| added > slight) else { return };
        let rarest = first
            .draws
            .iter()
            .zip(&self.hypercube.inputs)
            .max_by(|(a, _), (b, _)| (**a - 0.5).abs().total_cmp(&(**b - 0.5).abs()));
        for probe in &sound {
            let weight = [probe.weight * self.hypercube.samples as f64];
            self.each_lane(
                samples,
                1,
                |_, input| probe.draws[input],
                |samples, _, lane| {
                    let (variant, mean) =
                        (sums.at_point.variant, |it| probe.weight * samples.block.output(it)[lane]);
                    sums.rare = (sums.rare.0 + mean(variant.pll), sums.rare.1 + mean(variant.economic_loss));
                    sums.add(samples, Some(&weight));
                },
            );
        }
        sums.doubts.extend(rarest.map(|(_, input)| {
            let warning = Diagnostic::warning(format!(
                "the samples miss rare values of the uncertain inputs, chiefly of `{}`, which carry about \
                 {} deaths a year; that is added to the mean that is judged, but not to the spread",
                short_name(input.key),
                scientific(added),
            ));
            warning.at(input.input.quantity.place()).hint("raise `samples` under [uncertainty]")
        }));
    }
}
