//! What is worth finding out: each input's share of the variance, and the value of knowing it before choosing an option.

use qra_expr::Node;
use qra_graph::Evaluation;
use qra_results::{BestChoice, Information, InputWorth, record};
use qra_risk::{Decision, capital_recovery_factor};
use qra_stats::sobol::Estimate;
use rayon::prelude::*;

use crate::sampler::Sampler;
use crate::variance::Shares;

/// A choice is weighed over so many of the samples at most.
const MOST_WEIGHED: usize = 200_000;

/// `net_benefits` has each option's benefit less its cost in each sample, if those are known. Where the samples
/// miss rare values that carry much of the risk, they tell neither the shares nor the best choice.
pub(crate) fn information(
    sampler: &Sampler,
    at_point: Evaluation,
    result: Node,
    shares: Shares,
    net_benefits: Vec<Option<Vec<f64>>>,
    misses_rare_values: bool,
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
    let decision = Decision::new(&benefits).filter(|_| !misses_rare_values);
    let worth = |((key, draws), [first_order, total]): ((&str, Vec<usize>), [Estimate; 2])| {
        let value = |decision: &Decision| {
            let percentiles = percentiles(sampler, at_point, result, &draws, benefits[0].len());
            decision.value_of(|sample| percentiles[sample])
        };
        record!(InputWorth {
            input: key.to_owned(),
            first_order,
            total,
            is_correlated: shares.linked.contains(&draws[0]),
            value: decision.as_ref().map(value),
        })
    };
    let wholes = Vec::from_iter(hypercube.wholes());
    let mut inputs: Vec<InputWorth> = wholes.into_par_iter().zip(shares.indices).map(worth).collect();
    inputs.sort_by(|a, b| b.first_order.value.total_cmp(&a.first_order.value));

    // An option that is never chosen has no bearing on how long the knowledge pays.
    let chosen = decision.iter().flat_map(Decision::ever_best).filter_map(|at| options[at]);
    let lives = chosen.flat_map(|it| &it.costs).filter_map(|it| Some(at_point.get(it.capital?.years)));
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
        is_rough: shares.is_rough || misses_rare_values,
        is_unknown: shares.is_unknown || misses_rare_values,
        inputs,
        choice
    })
}

/// An input's rank in each of the first samples. One of several `draws` has no order of its own, so it is ranked by the
/// `result` that it gives with the other inputs at their medians.
fn percentiles(
    sampler: &Sampler,
    at_point: Evaluation,
    result: Node,
    draws: &[usize],
    count: usize,
) -> Vec<f64> {
    let hypercube = &sampler.hypercube;
    let own =
        |sample: usize, at: usize| (f64::from(hypercube.strata[at][sample]) + 0.5) / hypercube.samples as f64;
    if let [at] = *draws {
        return (0..count).map(|sample| own(sample, at)).collect();
    }
    let (draw, mut results) =
        (|sample, at| if draws.contains(&at) { own(sample, at) } else { 0.5 }, Vec::new());
    sampler.each_lane(&mut sampler.samples(at_point.state), count, draw, |it, _, lane| {
        results.push(it.block.output(result)[lane])
    });
    let (mut order, mut percentiles) = (Vec::from_iter(0..count), vec![0.0; count]);
    order.sort_by(|&a, &b| results[a].total_cmp(&results[b]));
    order
        .into_iter()
        .enumerate()
        .for_each(|(rank, sample)| percentiles[sample] = (rank as f64 + 0.5) / count as f64);
    percentiles
}
