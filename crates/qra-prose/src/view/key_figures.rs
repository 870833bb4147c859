//! The few numbers that head the summary.

use qra_results::Results;
use qra_risk::Region;
use qra_stats::{scientific, significant};
use serde::Serialize;

use super::verdict::{HighestIndividual, VerdictView};

/// The most fault trees that the summary names.
pub(super) const TREES: usize = 3;

#[derive(Debug, PartialEq, Serialize)]
pub(super) struct KeyFigure<'a> {
    /// As it is printed.
    pub value: String,
    /// The key of its label in the template.
    pub kind: &'static str,
    /// A top event has its own title instead.
    pub title: Option<&'a str>,
}

/// Each is on the basis of the verdict, if there is one.
pub(super) fn key_figures<'a>(results: &'a Results, view: &VerdictView) -> Vec<KeyFigure<'a>> {
    let verdict = &results.verdict;
    let figure = |kind, value| KeyFigure { value: scientific(value), kind, title: None };
    let mut figures = Vec::new();
    if !results.hazards.is_empty() {
        figures
            .push(figure(if view.by_mean { "mean_pll" } else { "pll" }, verdict.pll.unwrap_or(results.pll)));
        figures.push(figure(
            "failure_frequency",
            verdict.failure_frequency.unwrap_or(results.failure_frequency),
        ));
    }
    figures.extend(HighestIndividual::of(results).map(|highest| figure("individual_risk", highest.risk)));
    // A margin above 1 beside an unacceptable verdict would soften it.
    let margin = view.nearest_margin.or(verdict.societal_detail.as_ref().and_then(|it| it.margin));
    let margin = margin.filter(|&margin| margin < 1.0 || verdict.region != Some(Region::Unacceptable));
    figures.extend(margin.map(|margin| KeyFigure {
        value: significant(margin),
        kind: "margin",
        title: None,
    }));
    if results.hazards.is_empty() {
        let tops = results
            .fault_trees
            .iter()
            .take(TREES)
            .filter(|(id, _)| !results.individual_risk.contains_key(*id));
        figures.extend(tops.map(|(_, tree)| KeyFigure {
            title: Some(&tree.title),
            ..figure("top_event", tree.probability)
        }));
        let limits = results.criteria.as_ref().and_then(|criteria| criteria.individual);
        let limits = limits.filter(|_| !verdict.individual_detail.is_empty());
        figures.extend(limits.map(|limits| figure("individual_limit", limits.limit)));
    }
    figures
}
