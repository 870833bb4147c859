//! What is worth finding out: each input's share of the variance, and the value of knowing it before choosing an option.

use qra_graph::Evaluation;
use qra_results::{BestChoice, Information, InputWorth, record};
use qra_risk::{Decision, capital_recovery_factor};
use qra_stats::sobol::Estimate;
use rayon::prelude::*;

use crate::sampler::Sampler;
use crate::variance::Shares;

/// A choice is weighed over so many of the samples at most.
const MOST_WEIGHED: usize = 200_000;

/// `net_benefits` has each option's benefit less its cost in each sample, if those are known.
pub(crate) fn information(
    sampler: &Sampler,
    at_point: Evaluation,
    shares: Shares,
    net_benefits: Vec<Option<Vec<f64>>>,
) -> Information {
    let (model, hypercube) = (sampler.model, &sampler.hypercube);
    let (mut options, mut benefits) = (vec![None], vec![vec![0.0; hypercube.samples.min(MOST_WEIGHED)]]);
    for (option, mut own) in
        model.options.iter().zip(net_benefits).filter_map(|(option, own)| Some((option, own?)))
    {
        own.truncate(MOST_WEIGHED);
        options.push(Some(option));
        benefits.push(own);
    }
    let decision = Decision::new(&benefits);
    let worth = |(at, [first_order, total]): (usize, [Estimate; 2])| {
        let strata: &Vec<u32> = &hypercube.strata[at];
        let percentile = |sample: usize| (f64::from(strata[sample]) + 0.5) / hypercube.samples as f64;
        record!(InputWorth {
            input: hypercube.inputs[at].key.to_owned(),
            first_order,
            total,
            is_correlated: shares.linked.contains(&at),
            value: decision.as_ref().map(|it| it.value_of(percentile)),
        })
    };
    let mut inputs: Vec<InputWorth> = shares.indices.into_par_iter().enumerate().map(worth).collect();
    inputs.sort_by(|a, b| b.first_order.value.total_cmp(&a.first_order.value));

    let lives = options
        .iter()
        .flatten()
        .flat_map(|it| &it.costs)
        .filter_map(|it| Some(at_point.get(it.capital?.years)));
    let years = lives.reduce(f64::min);
    let recovery = model
        .project
        .economics
        .discount_rate
        .zip(years)
        .and_then(|(rate, years)| capital_recovery_factor(rate, years).ok());
    let choice = decision.map(|it| {
        record!(BestChoice {
            option: options[it.best].map(|it| it.id.to_owned()),
            value_of_all: it.value_of_all(),
            years,
            present_worth: recovery.map(f64::recip),
        })
    });
    record!(Information {
        pairs: shares.pairs,
        is_rough: shares.is_rough,
        is_unknown: shares.is_unknown,
        inputs,
        choice
    })
}
