//! What the summary picks out.

use qra_results::{Appraisal, Breakdown, Chart, CutSet, DeathBasis, FaultTree, Results};
use qra_risk::FnPoint;
use serde::Serialize;

use super::key_figures::{KeyFigure, TREES, key_figures};
use super::verdict::VerdictView;

/// The most events that are named of a cut set.
const EVENTS: usize = 6;

#[derive(Serialize)]
pub(super) struct Summary<'a> {
    pub figures: Vec<KeyFigure<'a>>,
    pub leading_breakdown: Option<&'a Breakdown>,
    /// The share of the samples that have the verdict's region.
    pub agreeing: f64,
    /// The id of the option with the lowest adjusted cost per life saved.
    pub best_option: Option<&'a str>,
    pub fault_trees: Vec<TopEvent<'a>>,
    /// What the chart's description names: the f-N point, or the first step of the F-N curve.
    pub point: Option<FnPoint>,
    /// Whether the chart leaves out the risk below one death.
    pub hides_small_losses: bool,
}

#[derive(Serialize)]
pub(super) struct TopEvent<'a> {
    pub id: &'a str,
    pub title: &'a str,
    pub probability: f64,
    pub leading: Option<LeadingCutSet<'a>>,
}

#[derive(Serialize)]
pub(super) struct LeadingCutSet<'a> {
    pub share: f64,
    /// The labels of its first events.
    pub events: Vec<&'a str>,
    pub has_more: bool,
}

impl<'a> Summary<'a> {
    pub(super) fn of(results: &'a Results, view: &VerdictView) -> Self {
        let (verdict, societal) = (&results.verdict, results.verdict.societal_detail.as_ref());
        let by_mean_loss =
            results.criteria.as_ref().is_some_and(|criteria| criteria.chart == Chart::MeanLoss);
        // Of equals, the first leads.
        let leading = results.breakdowns.values().rev().max_by(|a, b| a.risk.pll.total_cmp(&b.risk.pll));
        let regions = results.uncertainty.as_ref().map(|it| &it.exceedance.regions);
        let point = if by_mean_loss {
            societal.map_or(results.mean_loss, |it| it.mean_loss)
        } else {
            let first_judged = societal.and_then(|it| it.fn_curve.points().first());
            first_judged.or(results.fn_curve.points().first()).copied()
        };
        Self {
            figures: key_figures(results, view),
            leading_breakdown: leading.filter(|it| it.risk.pll > 0.0),
            agreeing: regions
                .zip(verdict.region)
                .and_then(|(shares, region)| shares.get(&region).copied())
                .unwrap_or(0.0),
            best_option: best_option(results),
            fault_trees: results
                .fault_trees
                .iter()
                .take(TREES)
                .map(|(id, tree)| TopEvent::of(results, id, tree))
                .collect(),
            point,
            hides_small_losses: results.pll_below_one.share > 0.0
                && !by_mean_loss
                && societal.is_none_or(|it| it.basis.deaths == Some(DeathBasis::Expected)),
        }
    }
}

fn best_option(results: &Results) -> Option<&str> {
    let cost = |option: &Appraisal| option.cost_per_life_saved.and(option.adjusted_cost_per_life_saved);
    let costed = results.options.iter().filter_map(|(id, option)| Some((id.as_str(), cost(option)?)));
    costed.min_by(|(_, a), (_, b)| a.total_cmp(b)).map(|(id, _)| id)
}

impl<'a> TopEvent<'a> {
    fn of(results: &'a Results, id: &'a str, tree: &'a FaultTree) -> Self {
        let label = |name: &'a String| {
            let label = results.logic.events.get(name).and_then(|event| event.label.as_deref());
            label.filter(|label| !label.is_empty()).unwrap_or(name)
        };
        let describe = |set: &'a CutSet| LeadingCutSet {
            share: set.share,
            events: set.events.iter().take(EVENTS).map(label).collect(),
            has_more: set.events.len() > EVENTS,
        };
        let first = tree.cuts.as_ref().and_then(|cuts| cuts.cut_sets.first());
        let leading = first.filter(|set| !set.events.is_empty() && tree.probability > 0.0).map(describe);
        Self { id, title: &tree.title, probability: tree.probability, leading }
    }
}
