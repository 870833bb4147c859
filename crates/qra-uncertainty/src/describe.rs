//! The spread of the samples, as results.

use std::borrow::Cow;

use qra_expr::Node;
use qra_graph::{Evaluation, Variant};
use qra_results::{OptionUncertainty, Results, Summary, Uncertainty, record};
use qra_risk::{Benefit, Justification};

use crate::information::information;
use crate::sampler::{Sampler, general_limit_states};
use crate::sensitivity::sensitivities;
use crate::spread::Spread;
use crate::summary::summarise;
use crate::variance::shares;

impl Sampler<'_, '_> {
    /// A result in every sample.
    fn values<'s>(&self, at_point: Evaluation, spread: &'s Spread, node: Node) -> Cow<'s, [f64]> {
        let kept = self.kept.binary_search(&node);
        kept.map_or_else(
            |_| vec![at_point.get(node); self.hypercube.samples].into(),
            |at| spread.columns[at].values[..].into(),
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
            kept.map_or_else(|_| summarise(vec![at_point.get(node)]), |at| spread.columns[at].summary)
        };
        let (sensitivity, shares) = rayon::join(
            || sensitivities(&at_point, &self.hypercube, node, &self.values(at_point, spread, node)),
            || shares(self, at_point.state, node, summary(node).sd),
        );
        let each = |nodes: &mut dyn Iterator<Item = (&str, Node)>| {
            nodes.map(|(id, node)| (id.to_owned(), summary(node))).collect()
        };
        let net_benefits = self.describe_options(at_point, spread, &summary, results);
        let misses_rare_values = spread.rare.iter().any(|&(pll, _)| pll > 0.0);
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
            information: information(self, at_point, node, shares, net_benefits, misses_rare_values),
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
        let totals = |variant: &Variant| {
            values(variant.pll).into_iter().zip(values(variant.economic_loss)).zip(values(variant.background))
        };
        let of_samples = spread.exceedances.iter().zip(&spread.rare).skip(1);
        for ((option, appraisal), (exceedance, &rare)) in
            model.options.iter().zip(results.options.values_mut()).zip(of_samples)
        {
            let benefits: Vec<Benefit> = totals(&model.base)
                .zip(totals(&option.variant))
                .map(|((without, before), (with, after))| {
                    Benefit::between(without, with).less_background(before, after)
                })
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
            let of_rare = Benefit::between(spread.rare[0], rare);
            let mean = |part: fn(&Benefit) -> f64| {
                benefits.iter().map(part).sum::<f64>() / samples as f64 + part(&of_rare)
            };
            let mean =
                Benefit { lives_saved: mean(|it| it.lives_saved), loss_avoided: mean(|it| it.loss_avoided) };
            let per_life = appraisal.annual_cost.and_then(|cost| mean.adjusted_cost_per_life_saved(cost));
            appraisal.uncertainty = Some(record!(OptionUncertainty {
                pll: summary(option.variant.pll),
                lives_saved: summarise(benefits.iter().map(|benefit| benefit.lives_saved).collect()),
                mean_lives_saved: mean.lives_saved,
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
