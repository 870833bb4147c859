//! What the summary picks out.

use indexmap::IndexSet;
use qra_results::{Breakdown, CutSet, DeathBasis, FaultTree, Results};
use qra_risk::{FnPoint, Region};
use qra_wording::Wording;
use serde::Serialize;

use crate::inputs::parameter_keys;
use crate::key_figures::{KeyFigure, key_figures, likeliest_trees};
use crate::verdict::{HighestIndividual, Measures, VerdictView, is_by_mean_loss};

/// The most events that are named of a cut set.
const EVENTS: usize = 6;

#[derive(Serialize)]
pub(crate) struct Summary<'a> {
    pub figures: Vec<KeyFigure<'a>>,
    pub leading_breakdown: Option<&'a Breakdown>,
    /// The share of the samples that have the verdict's region.
    pub agreeing: f64,
    /// The share that are unacceptable, unless that is the verdict.
    pub unacceptable: f64,
    /// The hazard that gives most of the individual risk that governs, with its share.
    pub leading_for_person: Option<(&'a str, f64)>,
    /// The titles of the hazards whose risk to property is not accepted.
    pub over_property: Vec<&'a str>,
    /// The spread of that risk, where the criteria use nothing else.
    pub individual_spread: Option<&'a qra_results::Summary>,
    pub over_limit: OverLimit<'a>,
    /// The inputs that the stated range covers, with the greatest effect first.
    pub uncertain: Vec<String>,
    /// Those that a result rests on, and that are taken as exact.
    pub exact: Vec<String>,
    pub fault_trees: Vec<TopEvent<'a>>,
    /// What the chart's description names: the f-N point, or the first step of the F-N curve.
    pub point: Option<FnPoint>,
    /// Whether the chart leaves out the risk below one death.
    pub hides_small_losses: bool,
}

/// The groups whose individual risk is above its limit.
#[derive(Serialize)]
pub(crate) struct OverLimit<'a> {
    /// With the highest risk first.
    pub titles: Vec<&'a str>,
    /// How many groups are judged.
    pub of: usize,
    /// The title of the table that they all come from.
    pub table: Option<&'a str>,
    /// None if their number differs by path, or they only stand for the person most at risk.
    pub people: Option<f64>,
}

#[derive(Serialize)]
pub(crate) struct TopEvent<'a> {
    pub id: &'a str,
    pub title: &'a str,
    pub probability: f64,
    pub leading: Option<LeadingCutSet<'a>>,
}

#[derive(Serialize)]
pub(crate) struct LeadingCutSet<'a> {
    pub share: f64,
    /// The labels of its first events.
    pub events: Vec<&'a str>,
    pub has_more: bool,
}

impl<'a> Summary<'a> {
    pub(crate) fn of(results: &'a Results, view: &VerdictView, wording: &Wording) -> Self {
        let (verdict, societal) = (&results.verdict, results.verdict.societal_detail.as_ref());
        let by_mean_loss = is_by_mean_loss(results);
        // Of equals, the first leads.
        let leading = results.breakdowns.values().rev().max_by(|a, b| a.risk.pll.total_cmp(&b.risk.pll));
        let regions = results.uncertainty.as_ref().map(|it| &it.exceedance.regions);
        let point = if by_mean_loss {
            societal.map_or(results.mean_loss, |it| it.mean_loss)
        } else {
            let first_judged = societal.and_then(|it| it.fn_curve.points().first());
            let first_graver = verdict.graver_curve.as_ref().and_then(|it| it.points().first());
            first_judged.or(results.fn_curve.points().first()).or(first_graver).copied()
        };
        Self {
            figures: key_figures(results, view),
            leading_breakdown: leading.filter(|it| it.risk.pll > 0.0),
            agreeing: regions
                .zip(verdict.region)
                .and_then(|(shares, region)| shares.get(&region).copied())
                .unwrap_or(0.0),
            unacceptable: regions
                .filter(|_| verdict.region != Some(Region::Unacceptable))
                .and_then(|shares| shares.get(&Region::Unacceptable).copied())
                .unwrap_or(0.0),
            leading_for_person: leading_for_person(results),
            over_property: over_property(results),
            individual_spread: results
                .uncertainty
                .as_ref()
                .filter(|_| !Measures::of(results).societal)
                .and_then(|it| it.individual_risk.get(HighestIndividual::of(results)?.governing)),
            over_limit: OverLimit::of(results),
            uncertain: uncertain(results, wording),
            exact: exact(results, wording),
            fault_trees: likeliest_trees(results).map(|(id, tree)| TopEvent::of(results, id, tree)).collect(),
            point,
            hides_small_losses: results.pll_below_one.share > 0.0
                && !by_mean_loss
                && Measures::of(results).societal
                && societal.is_none_or(|it| it.basis.deaths == Some(DeathBasis::Expected)),
        }
    }
}

fn leading_for_person(results: &Results) -> Option<(&str, f64)> {
    let id = HighestIndividual::of(results)?.governing;
    let total = results.individual_risk.get(id)?;
    let (hazard, risk) =
        results.parts.individual_risk_by_hazard.get(id)?.iter().max_by(|(_, a), (_, b)| a.total_cmp(b))?;
    Some((&results.hazards.get(hazard)?.title, risk / total))
}

fn over_property(results: &Results) -> Vec<&str> {
    let rated = results.verdict.property.iter().flat_map(|it| results.in_order("hazards", &it.hazards));
    rated.filter(|(_, it)| !it.is_accepted).map(|(id, _)| &*results.hazards[id].title).collect()
}

fn uncertain(results: &Results, wording: &Wording) -> Vec<String> {
    let inputs = results.uncertainty.iter().flat_map(|it| &it.sensitivity);
    inputs.map(|it| wording.input(&it.input)).collect::<IndexSet<_>>().into_iter().collect()
}

/// The named ones come first, in their author's order.
fn exact(results: &Results, wording: &Wording) -> Vec<String> {
    let keys: IndexSet<String> = parameter_keys(results)
        .chain(results.inputs.keys().filter(|key| !key.starts_with("options.")).cloned())
        .collect();
    let is_exact = |key: &&String| {
        results.inputs.get(*key).is_some_and(|it| {
            it.used && it.expression.is_none() && it.distribution.is_none() && it.value != Some(0.0)
        })
    };
    let tables = results.tables.values().map(|table| qra_wording::capitalised(&table.title));
    let names: IndexSet<String> =
        tables.chain(keys.iter().filter(is_exact).map(|key| wording.input(key))).collect();
    names.into_iter().collect()
}

impl<'a> OverLimit<'a> {
    fn of(results: &'a Results) -> Self {
        let judged = || {
            results
                .verdict
                .individual_detail
                .iter()
                .filter_map(|(id, it)| Some((results.groups.get(id)?, it)))
        };
        let mut over: Vec<_> = judged().filter(|(_, it)| it.region == Region::Unacceptable).collect();
        over.sort_by(|(_, a), (_, b)| b.risk.total_cmp(&a.risk));
        let people: Option<f64> = over.iter().map(|(group, _)| group.headcount.filter(|&it| it > 0.0)).sum();
        let tables: IndexSet<_> = judged().map(|(group, _)| group.table.as_ref()).collect();
        let table = tables.first().filter(|_| tables.len() == 1).and_then(|&id| results.tables.get(id?));
        Self {
            titles: over.iter().map(|(group, _)| &*group.title).collect(),
            of: judged().count(),
            table: table.map(|it| it.title.as_str()),
            people: people.filter(|&it| it > 0.0),
        }
    }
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
