//! The ranking, and totals over it.

use std::collections::{BTreeMap, HashSet};

use indexmap::IndexMap;
use qra_model::{Portfolio, Slope};
use qra_results::{AfterWorks, Contribution, Programme, RankedSlope, Total, VerdictCount, record};

use crate::assessed::Assessed;

/// The columns that describe a slope.
pub(super) fn attributes(portfolio: &Portfolio, slope: &Slope) -> IndexMap<String, String> {
    portfolio.described.iter().map(|&at| (portfolio.headings[at].clone(), slope.cells[at].clone())).collect()
}

/// `assessed` is in the order of the ranking.
pub(super) fn rank(
    portfolio: &Portfolio,
    assessed: &[(usize, Assessed)],
    pll: f64,
    programme: Option<&Programme>,
) -> Vec<RankedSlope> {
    let left: HashSet<&String> = programme.iter().flat_map(|it| &it.still_unacceptable).collect();
    let beyond: HashSet<&String> = programme.iter().flat_map(|it| &it.beyond_mending).collect();
    let after_works = |id: &String| match (left.contains(id), beyond.contains(id)) {
        (false, _) => AfterWorks::MadeTolerable,
        (true, false) => AfterWorks::StillUnacceptable,
        (true, true) => AfterWorks::NoOptionIsEnough,
    };
    let mut so_far = 0.0;
    let ranked = |(&(index, ref found), rank): (&(usize, Assessed), usize)| {
        let slope = &portfolio.slopes[index];
        so_far += found.pll;
        record!(RankedSlope {
            rank,
            id: slope.id.clone(),
            name: slope.name.clone(),
            model: slope.model.map_or_else(String::new, |at| portfolio.models[at].name.clone()),
            pll: found.pll,
            share: Contribution::new(found.pll, pll).share,
            // The total is summed from the smallest up, so the last share may miss 1 by rounding.
            cumulative_share: Contribution::new(so_far, pll).share.min(1.0),
            individual_risk: found.individual_risk,
            verdict: found.verdict.map(|(_, words)| words.id.clone()),
            verdict_name: found.verdict.map(|(_, words)| words.name.clone()),
            region: found.verdict.map(|(region, _)| region),
            below_one: found.below_one.is_some(),
            basis: found.basis,
            mean_pll: found.mean_pll,
            judged_individual_risk: found.judged_individual_risk,
            highest_individual_risk: found.highest_individual_risk.or(found.individual_risk),
            graver: found.graver.map(|words| words.name.clone()),
            not_judged: found.not_judged,
            warnings: found.warnings.clone(),
            location: slope.location,
            shape: slope.shape.clone(),
            attributes: attributes(portfolio, slope),
            after_works: programme.filter(|_| found.is_unacceptable()).map(|_| after_works(&slope.id)),
            index,
        })
    };
    assessed.iter().zip(1..).map(ranked).collect()
}

fn empty(value: String) -> Total {
    record!(Total { value, slopes: 0, not_assessed: 0, pll: 0.0, share: 0.0 })
}

fn add(total: &mut Total, slope: &RankedSlope, all: f64) {
    total.slopes += 1;
    total.pll += slope.pll;
    total.share = Contribution::new(total.pll, all).share;
}

pub(super) fn by_verdict(slopes: &[RankedSlope], pll: f64) -> Vec<VerdictCount> {
    let mut counts: BTreeMap<_, Total> = BTreeMap::new();
    for slope in slopes {
        let new = || empty(slope.verdict.clone().unwrap_or_default());
        add(counts.entry((slope.region, &slope.verdict_name)).or_insert_with(new), slope, pll);
    }
    counts
        .into_iter()
        .rev()
        .map(|((region, name), total)| record!(VerdictCount { name: name.clone(), region, total }))
        .collect()
}

pub(super) fn by_column(
    portfolio: &Portfolio,
    column: usize,
    slopes: &[RankedSlope],
    pll: f64,
) -> Vec<Total> {
    let mut ranked = vec![None; portfolio.slopes.len()];
    slopes.iter().for_each(|slope| ranked[slope.index] = Some(slope));
    // `North` and `north` are one district.
    let mut totals: BTreeMap<String, Total> = BTreeMap::new();
    for (slope, ranked) in portfolio.slopes.iter().zip(ranked) {
        let value = &slope.cells[column];
        let total = totals.entry(value.to_lowercase()).or_insert_with(|| empty(value.clone()));
        match ranked {
            Some(ranked) => add(total, ranked, pll),
            None => total.not_assessed += 1,
        }
    }
    let mut totals: Vec<Total> = totals.into_values().collect();
    totals.sort_by(|a, b| b.pll.total_cmp(&a.pll));
    totals
}
