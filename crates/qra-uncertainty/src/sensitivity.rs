//! What each uncertain input does to the result, and the value at which it would change the verdict.

use qra_expr::{Node, Slot};
use qra_graph::{Check, Evaluation, short_name};
use qra_model::Correction;
use qra_results::{Sensitivity, Switch, record};
use qra_risk::Region;
use qra_stats::{pearson, rank_correlation_with, ranks};
use qra_verdict::{judge, point_risk};
use rayon::prelude::*;

use crate::hypercube::{Hypercube, Uncertain};

/// How many of the leading inputs get switching values.
const SEARCHED: usize = 10;

/// `sampled` is the value of `measure` in each sample.
pub(crate) fn sensitivities(
    eval: &Evaluation,
    hypercube: &Hypercube,
    measure: Node,
    sampled: &[f64],
) -> Vec<Sensitivity> {
    let correlation = rank_correlation_with(sampled);
    let curves = || eval.model.project.curves.values().chain(eval.model.project.fragilities.values());
    let is_percentile = |key: &str| curves().flat_map(|it| &it.percentiles).any(|it| it.rank.key == key);
    let describe = |(it, strata): (&Uncertain, &Vec<u32>)| {
        let spread = it.draw.law.spread(&eval.values.of(&it.draw.parameters))?;
        let sensitivity = record!(Sensitivity {
            input: it.key.to_owned(),
            name: match it.key.split_once(".questions.") {
                Some((_, branch)) => branch
                    .replace(".branches.", ": ")
                    .replace(".dirichlet.", ": weight of ")
                    .replace(".cases.", ", case "),
                None => short_name(it.key).to_owned(),
            },
            // A mean curve is at no one percentile, so no search can start from it.
            value: eval.value_of(it.input.quantity).filter(|_| !is_percentile(it.key)),
            range: [spread.p5, spread.p95],
            results: [0.05, 0.95]
                .map(|draw| eval.model.state(&[(it.draw.slot, draw)], Some(eval.state)).values[measure]),
            // A sample's stratum is its rank, unless values tie.
            rank_correlation: tied_ranks(eval, it, strata)
                .map_or_else(|| correlation(strata), |tied| pearson(&tied, &ranks(sampled))),
            searched: false,
            switch_below: None,
            switch_above: None,
        });
        (!it.key.starts_with("options.")
            && !it.is_cost_only
            && sensitivity.results.iter().all(|result| result.is_finite()))
        .then_some((it.input.slot, sensitivity))
    };
    let mut found: Vec<(Slot, Sensitivity)> =
        hypercube.inputs.par_iter().zip(&hypercube.strata).filter_map(describe).collect();
    // Inputs of equal effect differ only by rounding, which must not decide their order.
    let swing = |it: &Sensitivity| (it.results[1] - it.results[0]).abs() as f32;
    found.sort_by(|(_, a), (_, b)| swing(b).total_cmp(&swing(a)));

    // Each step of a search would solve a slope anew, at every load.
    let (graph, slopes) = (&eval.model.graph, &eval.model.stability);
    let grounds = graph.upstream(slopes.iter().flat_map(|case| &case.arguments).copied());
    let is_costly = |slot: Slot| {
        grounds.iter().any(|&node| matches!(*graph.op(node), qra_expr::Op::Slot(it, _) if it == slot))
    };
    found.par_iter_mut().take(SEARCHED).filter(|(slot, _)| !is_costly(*slot)).for_each(|(slot, it)| {
        if let Some((value, region)) =
            it.value.and_then(|value| Some((value, region_with(eval, *slot, value)?)))
        {
            let step = ((it.range[1] - it.range[0]) / 8.0).max(value.abs() * 1e-3);
            [it.switch_below, it.switch_above] =
                [-step, step].map(|step| switch(eval, *slot, value, step, region));
            it.searched = true;
        }
    });
    found.into_iter().map(|(_, sensitivity)| sensitivity).collect()
}

/// The rank of each sample of a discrete input.
fn tied_ranks(eval: &Evaluation, input: &Uncertain, strata: &[u32]) -> Option<Vec<f64>> {
    (input.draw.law.is_discrete() && eval.model.project.has(Correction::Spread)).then_some(())?;
    let distribution = input.draw.law.build(&eval.values.of(&input.draw.parameters)).ok()?;
    let value = |&stratum: &u32| distribution.quantile((f64::from(stratum) + 0.5) / strata.len() as f64);
    Some(ranks(&Vec::from_iter(strata.iter().map(value))))
}

/// The verdict at the point estimates, with one input changed; none if the model cannot take that value.
fn region_with(eval: &Evaluation, slot: Slot, value: f64) -> Option<Region> {
    let state = eval.model.state(&[(slot, value)], Some(eval.state));
    let values = &state.values;
    let fails = |check: &Check| !check.in_option && check.fails(values[check.node], values[check.guard]);
    let changed = Some(Evaluation::new(eval.model, eval.variant, &state))
        .filter(|_| !eval.model.checks.iter().any(fails))?;
    judge(&changed, &[point_risk(&changed, None)]).region
}

/// Strides away from a value until the verdict changes or the model refuses, then closes in on that point.
fn switch(eval: &Evaluation, slot: Slot, start: f64, step: f64, region: Region) -> Option<Switch> {
    let mut near = start;
    let (mut far, mut beyond) = (0..16).map(|stride| start + step * 3f64.powi(stride)).find_map(|value| {
        let found = region_with(eval, slot, value);
        near = if found == Some(region) { value } else { near };
        (found != Some(region)).then_some((value, found))
    })?;
    for _ in 0..50 {
        let middle = f64::midpoint(near, far);
        if (far - near).abs() <= 1e-8 * middle.abs() {
            break;
        }
        match region_with(eval, slot, middle) {
            found if found == Some(region) => near = middle,
            found => (far, beyond) = (middle, found),
        }
    }
    Some(record!(Switch { value: f64::midpoint(near, far), region: beyond? }))
}
