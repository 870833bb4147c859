//! The spread of the results over the samples.

use qra_expr::Node;
use qra_graph::{Evaluation, State, Variant};
use qra_results::{BandPoint, Exceedance, OptionUncertainty, Results, Summary, Uncertainty, record};
use qra_risk::{Benefit, FnPoint, Justification};
use rayon::prelude::*;

use crate::curves::{Curves, Tally};
use crate::information::information;
use crate::sampler::{Sampler, Samples, general_limit_states};
use crate::sensitivity::sensitivities;
use crate::summary::{band_point, summarise};

const CLOUD: usize = 300;

/// What is kept from one batch of samples.
pub(crate) struct Kept {
    /// One for each kept node, then one for each level of the band.
    columns: Vec<Vec<f64>>,
    /// One for each variant.
    tallies: Vec<Tally>,
}

/// What is kept from them all.
pub struct Spread {
    batches: Vec<Kept>,
    levels: Vec<f64>,
    levels_are_exact: bool,
    /// One for each variant.
    exceedances: Vec<Exceedance>,
}

impl Kept {
    /// With room for so many samples.
    pub(crate) fn new(sampler: &Sampler, curves: &[Curves], samples: usize) -> Self {
        let columns = (0..sampler.kept.len() + curves[0].levels().len()).map(|_| Vec::with_capacity(samples));
        Self { columns: columns.collect(), tallies: curves.iter().map(Curves::tally).collect() }
    }

    pub(crate) fn add(&mut self, sampler: &Sampler, curves: &[Curves], samples: &Samples) {
        let (kept, band) = self.columns.split_at_mut(sampler.kept.len());
        kept.iter_mut()
            .zip(&sampler.kept)
            .for_each(|(column, &node)| column.extend_from_slice(samples.block.output(node)));
        let mut band = Some(band);
        for (curves, tally) in curves.iter().zip(&mut self.tallies) {
            curves.add(samples, tally, band.take().unwrap_or_default());
        }
    }
}

impl Spread {
    pub(crate) fn new(sampler: &Sampler, curves: &[Curves], batches: Vec<Kept>) -> Self {
        let exceedance = |(index, curves): (usize, &Curves)| {
            curves.exceedance(batches.iter().map(|batch| &batch.tallies[index]), sampler.hypercube.samples)
        };
        Self {
            exceedances: curves.iter().enumerate().map(exceedance).collect(),
            levels: curves[0].levels().to_vec(),
            levels_are_exact: curves[0].levels_are_exact(),
            batches,
        }
    }

    fn column(&self, column: usize) -> Vec<f64> {
        self.batches.iter().map(|batch| &batch.columns[column][..]).collect::<Vec<_>>().concat()
    }
}

impl<'p> Sampler<'_, 'p> {
    /// One for each variant.
    pub(crate) fn curves<'s>(&'s self, state: &'s State) -> Vec<Curves<'s, 'p>> {
        let curves = |(index, variant)| Curves::new(self, Evaluation::new(self.model, variant, state), index);
        let mut all: Vec<Curves> = self.model.variants().enumerate().map(curves).collect();
        // The largest expected loss in the first chunk sets how far the band reaches.
        if all[0].needs_levels() {
            let mut largest = 0.0;
            self.each_block(0, &mut self.samples(state), |samples, _| {
                largest = all[0].largest_loss(samples).max(largest)
            });
            all[0].spread_levels(largest);
        }
        all
    }

    /// A result in every sample.
    fn values(&self, at_point: Evaluation, spread: &Spread, node: Node) -> Vec<f64> {
        let kept = self.kept.binary_search(&node);
        kept.map_or_else(|_| vec![at_point.get(node); self.hypercube.samples], |column| spread.column(column))
    }

    /// Adds the uncertainty to the results of the point estimate.
    pub fn describe(&self, at_point: Evaluation, spread: &Spread, results: &mut Results) {
        let (model, samples) = (self.model, self.hypercube.samples);
        let limit_states: Vec<(&str, Node)> = general_limit_states(model).collect();
        let (measure, node) = match (model.base.top_probabilities.first_key_value(), limit_states.first()) {
            (Some((&id, &node)), _) | (_, Some(&(id, node))) if model.base.hazards.is_empty() => (id, node),
            _ => ("pll", model.base.pll),
        };
        let band = |(level, &n): (usize, &f64)| band_point(n, spread.column(self.kept.len() + level));
        let (sensitivity, (summaries, fn_band)): (_, (Vec<Summary>, Vec<BandPoint>)) = rayon::join(
            || sensitivities(&at_point, &self.hypercube, node, &self.values(at_point, spread, node)),
            || {
                rayon::join(
                    || {
                        (0..self.kept.len())
                            .into_par_iter()
                            .map(|column| summarise(spread.column(column)))
                            .collect()
                    },
                    || spread.levels.par_iter().enumerate().map(band).collect(),
                )
            },
        );
        let summary = |node: Node| {
            self.kept
                .binary_search(&node)
                .map_or_else(|_| summarise(vec![at_point.get(node)]), |at| summaries[at])
        };
        let each = |nodes: &mut dyn Iterator<Item = (&str, Node)>| {
            nodes.map(|(id, node)| (id.to_owned(), summary(node))).collect()
        };
        let first = |node: Node| match self.kept.binary_search(&node) {
            Ok(at) => {
                spread.batches.iter().flat_map(|batch| &batch.columns[at]).copied().take(CLOUD).collect()
            }
            Err(_) => vec![at_point.get(node); CLOUD.min(samples)],
        };
        let cloud = first(model.base.pll)
            .into_iter()
            .zip(first(model.base.failure_frequency))
            .filter(|&(_, f)| f > 0.0);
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
            fn_band,
            fn_band_is_exact: spread.levels_are_exact,
            cloud: cloud.map(|(pll, f)| FnPoint { n: pll / f, f }).collect(),
            exceedance: spread.exceedances[0].clone(),
            measure: measure.to_owned(),
            measure_value: at_point.get(node),
            sensitivity,
            information: information(self, at_point, node, net_benefits),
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
        let values = |node: Node| self.values(at_point, spread, node);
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
