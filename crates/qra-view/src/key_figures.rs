//! The few numbers that head the summary.

use qra_results::{Chart, Results};
use qra_risk::Region;
use qra_stats::{percent, scientific, times};
use qra_wording::money;
use serde::Serialize;

use crate::verdict::{HighestIndividual, Measures, VerdictView, greatest_ratio};

/// The most fault trees that the summary names.
const TREES: usize = 3;
/// More would not fit across the page.
const MOST: usize = 4;

#[derive(Debug, PartialEq, Serialize)]
pub(crate) struct KeyFigure<'a> {
    /// As it is printed.
    pub value: String,
    /// The key of its label in the template.
    pub kind: &'static str,
    /// A top event has its own title instead.
    pub title: Option<&'a str>,
}

/// Those that the criteria use, each on the basis of the verdict.
pub(crate) fn key_figures<'a>(results: &'a Results, view: &VerdictView) -> Vec<KeyFigure<'a>> {
    let (verdict, used) = (&results.verdict, Measures::of(results));
    let criteria = results.criteria.as_ref();
    let figure = |kind, value| KeyFigure { value: scientific(value), kind, title: None };
    let mut figures = Vec::new();
    if !results.hazards.is_empty() && used.societal {
        figures
            .push(figure(if view.by_mean { "mean_pll" } else { "pll" }, verdict.pll.unwrap_or(results.pll)));
        let failures =
            figure("failure_frequency", verdict.failure_frequency.unwrap_or(results.failure_frequency));
        figures.extend(criteria.is_none_or(|it| it.chart == Chart::MeanLoss).then_some(failures));
    }
    let highest = HighestIndividual::of(results).filter(|_| used.individual);
    figures.extend(highest.map(|highest| match highest.tighter {
        Some((_, governing)) => figure("governing_risk", governing.risk),
        None => figure("individual_risk", highest.risk),
    }));
    let has_one_limit = results.groups.values().all(|it| it.limit.is_none());
    let limit = criteria
        .and_then(|it| it.individual)
        .filter(|_| has_one_limit && (!used.societal || results.hazards.is_empty()));
    figures.extend(
        limit
            .filter(|_| !verdict.individual_detail.is_empty())
            .map(|it| figure("individual_limit", it.limit)),
    );
    // Where the size of a loss decides, a share of the limit would soften the verdict.
    let ratio = greatest_ratio(verdict)
        .filter(|&it| it > 1.0 || it > 0.0 && verdict.region != Some(Region::Unacceptable));
    let is_societal = verdict.findings.iter().all(|it| it.individual_ratio < ratio);
    figures.extend(ratio.map(|ratio| {
        let [over, under] =
            if is_societal { ["over_line", "under_line"] } else { ["over_limit", "under_limit"] };
        let (value, kind) = if ratio > 1.0 { (times(ratio), over) } else { (percent(ratio), under) };
        KeyFigure { value, kind, title: None }
    }));
    let loss = KeyFigure { value: money(results.economic_loss), kind: "economic_loss", title: None };
    figures.extend((results.economic_loss > 0.0).then_some(loss));
    if results.hazards.is_empty() {
        let tops = likeliest_trees(results).filter(|(id, _)| !results.individual_risk.contains_key(*id));
        figures.extend(tops.map(|(_, tree)| KeyFigure {
            title: Some(&tree.title),
            ..figure("top_event", tree.probability)
        }));
    }
    figures.truncate(MOST);
    figures
}

/// Those that the summary names, the likeliest first.
pub(crate) fn likeliest_trees(results: &Results) -> impl Iterator<Item = (&String, &qra_results::FaultTree)> {
    let mut all = Vec::from_iter(&results.fault_trees);
    all.sort_by(|(_, a), (_, b)| b.probability.total_cmp(&a.probability));
    all.into_iter().take(TREES)
}
