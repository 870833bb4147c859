//! The spread of the results over the samples.

use std::borrow::Cow;

use qra_expr::Node;
use qra_graph::{Evaluation, State, Variant};
use qra_model::Correction;
use qra_results::{BandPoint, Exceedance, OptionUncertainty, Results, Summary, Uncertainty, record};
use qra_risk::{Benefit, FnPoint, Justification};
use rayon::prelude::*;

use crate::curves::{Curves, Tally};
use crate::information::information;
use crate::sampler::{Sampler, Samples, general_limit_states};
use crate::sensitivity::sensitivities;
use crate::summary::{Column, summarise};
use crate::variance::shares;

const CLOUD: usize = 300;

/// What is kept from one batch of samples.
pub(crate) struct Kept {
    /// One for each kept node, then one for each level of the band.
    pub columns: Vec<Column>,
    /// One for each variant.
    tallies: Vec<Tally>,
    /// The potential loss of life and the frequency of failure in its first samples.
    cloud: Vec<[f64; 2]>,
}

/// What is kept from them all.
pub struct Spread {
    /// For each kept node, its summary; and its values, if more is wanted.
    columns: Vec<(Summary, Vec<f64>)>,
    band: Vec<BandPoint>,
    band_is_exact: bool,
    cloud: Vec<FnPoint>,
    /// One for each variant.
    exceedances: Vec<Exceedance>,
}

impl Kept {
    pub(crate) fn new(curves: &[Curves], columns: &[Column], samples: usize) -> Self {
        let mut columns = columns.to_vec();
        columns.iter_mut().flat_map(|it| &mut it.values).for_each(|values| values.reserve(samples));
        Self { columns, tallies: curves.iter().map(Curves::tally).collect(), cloud: Vec::new() }
    }

    pub(crate) fn add(&mut self, sampler: &Sampler, curves: &[Curves], samples: &Samples) {
        let ((kept, band), block, base) =
            (self.columns.split_at_mut(sampler.kept.len()), &samples.block, &sampler.model.base);
        kept.iter_mut().zip(&sampler.kept).for_each(|(column, &node)| column.add(block.output(node)));
        let points = block.output(base.pll).iter().zip(block.output(base.failure_frequency));
        self.cloud.extend(points.take(CLOUD - self.cloud.len()).map(|(&pll, &f)| [pll, f]));
        let mut band = Some(band);
        for (curves, tally) in curves.iter().zip(&mut self.tallies) {
            curves.add(samples, tally, band.take().unwrap_or_default());
        }
    }
}

impl Spread {
    /// None if a column's pilot has misled it.
    pub(crate) fn new(sampler: &Sampler, curves: &[Curves], batches: &[Kept]) -> Option<Self> {
        let (samples, levels) = (sampler.hypercube.samples, curves[0].levels());
        let exceedance = |(index, curves): (usize, &Curves)| {
            curves.exceedance(batches.iter().map(|batch| &batch.tallies[index]), samples)
        };
        let column = |at: usize| {
            let (summary, values) =
                Column::join(&Vec::from_iter(batches.iter().map(|it| &it.columns[at])), samples)?;
            Some((summary, if sampler.keeps_values(at) { values } else { Vec::new() }))
        };
        let mut columns: Vec<_> = (0..sampler.kept.len() + levels.len())
            .into_par_iter()
            .with_max_len(1)
            .map(column)
            .collect::<Option<_>>()?;
        let point =
            |((Summary { mean, p5, p50, p95, .. }, _), &n)| record!(BandPoint { n, mean, p5, p50, p95 });
        let cloud = batches.iter().flat_map(|batch| &batch.cloud).take(CLOUD).filter(|[_, f]| *f > 0.0);
        Some(Self {
            band: columns.drain(sampler.kept.len()..).zip(levels).map(point).collect(),
            band_is_exact: curves[0].levels_are_exact(),
            columns,
            cloud: cloud.map(|&[pll, f]| FnPoint { n: pll / f, f }).collect(),
            exceedances: curves.iter().enumerate().map(exceedance).collect(),
        })
    }
}

impl<'p> Sampler<'_, 'p> {
    /// One for each variant.
    pub(crate) fn curves<'s>(&'s self, state: &'s State) -> Vec<Curves<'s, 'p>> {
        let curves = |(index, variant)| Curves::new(self, Evaluation::new(self.model, variant, state), index);
        let mut all: Vec<Curves> = self.model.variants().enumerate().map(curves).collect();
        // The first chunk sets how far the band reaches, unless a later sample goes beyond.
        if all[0].needs_levels() {
            let mut largest = 0.0;
            self.each_block(0, &mut self.samples(state), |samples, _| {
                largest = all[0].largest_loss(samples).max(largest)
            });
            all[0].spread_levels(largest);
            if all[0].has_uncertain_losses() && self.model.project.has(Correction::Spread) {
                let furthest = self.furthest_loss(state, &all[0]);
                if all[0].levels().iter().all(|&level| level < furthest) {
                    all[0].spread_levels(furthest);
                }
            }
        }
        all
    }

    /// How far the band must reach, which only a pass through all the samples can tell.
    fn furthest_loss(&self, state: &State, curves: &Curves) -> f64 {
        let of_chunk = |samples: &mut Samples, chunk: usize| {
            let mut furthest = 0.0;
            self.each_block(chunk, samples, |samples, first| {
                if self.watch.scan(&samples.block, first, &mut Default::default()) {
                    furthest = curves.furthest_loss(samples).max(furthest);
                }
            });
            furthest
        };
        (0..self.hypercube.chunks())
            .into_par_iter()
            .map_init(|| self.samples(state), of_chunk)
            .reduce(|| 0.0, f64::max)
    }

    /// A result in every sample.
    fn values<'s>(&self, at_point: Evaluation, spread: &'s Spread, node: Node) -> Cow<'s, [f64]> {
        let kept = self.kept.binary_search(&node);
        kept.map_or_else(
            |_| vec![at_point.get(node); self.hypercube.samples].into(),
            |at| spread.columns[at].1[..].into(),
        )
    }

    /// Adds the uncertainty to the results of the point estimate.
    pub fn describe(&self, at_point: Evaluation, spread: &Spread, results: &mut Results) {
        let (model, samples) = (self.model, self.hypercube.samples);
        let limit_states: Vec<(&str, Node)> = general_limit_states(model).collect();
        let (measure, node) = match (model.base.top_probabilities.first_key_value(), limit_states.first()) {
            (Some((&id, &node)), _) | (_, Some(&(id, node))) if model.base.hazards.is_empty() => (id, node),
            _ => ("pll", model.base.pll),
        };
        let summary = |node: Node| {
            let kept = self.kept.binary_search(&node);
            kept.map_or_else(|_| summarise(vec![at_point.get(node)]), |at| spread.columns[at].0)
        };
        let (sensitivity, shares) = rayon::join(
            || sensitivities(&at_point, &self.hypercube, node, &self.values(at_point, spread, node)),
            || shares(self, at_point.state, node, summary(node).sd),
        );
        let each = |nodes: &mut dyn Iterator<Item = (&str, Node)>| {
            nodes.map(|(id, node)| (id.to_owned(), summary(node))).collect()
        };
        let net_benefits = self.describe_options(at_point, spread, &summary, results);
        results.uncertainty = Some(record!(Uncertainty {
            samples,
            seed: model.project.sampling.seed,
            correlations: model.project.sampling.correlations.clone(),
            pll: summary(model.base.pll),
            economic_loss: summary(model.base.economic_loss),
            failure_frequency: summary(model.base.failure_frequency),
            individual_risk: each(&mut model.base.individual_risk.iter().map(|(&id, &node)| (id, node))),
            fault_trees: each(&mut model.base.top_probabilities.iter().map(|(&id, &node)| (id, node))),
            limit_states: each(&mut limit_states.iter().copied()),
            fn_band: spread.band.clone(),
            fn_band_is_exact: spread.band_is_exact,
            cloud: spread.cloud.clone(),
            exceedance: spread.exceedances[0].clone(),
            measure: measure.to_owned(),
            measure_value: at_point.get(node),
            sensitivity,
            information: information(self, at_point, node, shares, net_benefits),
        }));
    }

    /// Adds each option's uncertainty. Gives its benefit less its cost in each sample, if those are known.
    fn describe_options(
        &self,
        at_point: Evaluation,
        spread: &Spread,
        summary: &dyn Fn(Node) -> Summary,
        results: &mut Results,
    ) -> Vec<Option<Vec<f64>>> {
        let (model, samples, mut net_benefits) = (self.model, self.hypercube.samples, Vec::new());
        let economics = &model.project.economics;
        let values = |node: Node| self.values(at_point, spread, node).into_owned();
        let totals = |variant: &Variant| values(variant.pll).into_iter().zip(values(variant.economic_loss));
        for ((option, appraisal), exceedance) in
            model.options.iter().zip(results.options.values_mut()).zip(&spread.exceedances[1..])
        {
            let benefits: Vec<Benefit> = totals(&model.base)
                .zip(totals(&option.variant))
                .map(|(without, with)| Benefit::between(without, with))
                .collect();
            let sampled = option.cost_nodes().filter(|node| self.kept.binary_search(node).is_ok());
            let costs: rustc_hash::FxHashMap<Node, Vec<f64>> =
                sampled.map(|node| (node, values(node))).collect();
            let net = economics.value_of_life.filter(|_| appraisal.annual_cost.is_some()).map(|value| {
                let net = |(sample, benefit): (usize, &Benefit)| {
                    let cost = |node| costs.get(&node).map_or(at_point.get(node), |costs| costs[sample]);
                    Some(
                        benefit.worth(value * economics.disproportion_factor)
                            - option.annual_cost(economics.discount_rate, cost)?,
                    )
                };
                Vec::from_iter(benefits.iter().enumerate().map(net))
            });
            let worthwhile = net
                .as_ref()
                .map(|all| all.iter().filter(|it| **it >= Some(0.0)).count() as f64 / samples as f64);
            net_benefits.push(net.and_then(|all| all.into_iter().collect()));
            let mean = |part: fn(&Benefit) -> f64| benefits.iter().map(part).sum::<f64>() / samples as f64;
            let mean =
                Benefit { lives_saved: mean(|it| it.lives_saved), loss_avoided: mean(|it| it.loss_avoided) };
            let per_life = appraisal.annual_cost.and_then(|cost| mean.adjusted_cost_per_life_saved(cost));
            appraisal.uncertainty = Some(record!(OptionUncertainty {
                pll: summary(option.variant.pll),
                lives_saved: summarise(benefits.iter().map(|benefit| benefit.lives_saved).collect()),
                exceedance: exceedance.clone(),
                worthwhile,
                justification: per_life
                    .zip(economics.value_of_life)
                    .map(|(cost, value)| Justification::of(cost / value)),
            }));
        }
        net_benefits
    }
}
