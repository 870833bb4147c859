//! The view of one site.

use std::collections::BTreeMap;

use qra_results::{Answers, Contribution, InputBasis, Results};
use qra_risk::FnPoint;
use serde::Serialize;

use super::hazards::{self, Deaths, TreeView};
use super::inputs::Inputs;
use super::options::Options;
use super::sources::ToConfirm;
use super::spread::{Spread, spreads};
use super::summary::Summary;
use super::verdict::{HighestIndividual, VerdictView, individual_title, within_limit};
use super::working::{LimitStateView, Uses, has_own_rates};

/// The table of the F-N curve has this many rows at most.
const CURVE_ROWS: usize = 30;
/// A judged mean that is this many times that of the samples rests on values that they miss.
const MISSED: f64 = 1.1;

/// Its tables are by id.
#[derive(Serialize)]
pub(crate) struct SiteView<'a> {
    pub(super) verdict: VerdictView,
    pub(super) highest_individual: Option<HighestIndividual<'a>>,
    /// The title of each group or top event that has an individual risk.
    pub(super) individuals: BTreeMap<&'a str, &'a str>,
    /// The individual risks that meet a limit which is the criteria's only one.
    pub(super) within_limit: Vec<&'a str>,
    pub(super) summary: Summary<'a>,
    pub(super) inputs: Inputs<'a>,
    pub(super) deaths: Deaths,
    pub(super) trees: BTreeMap<&'a str, TreeView>,
    pub(super) limit_states: BTreeMap<&'a str, LimitStateView<'a>>,
    /// The floods for which the project gives any rates.
    pub(super) floods_with_own_rates: Vec<&'a str>,
    pub(super) uses: BTreeMap<&'a str, Uses<'a>>,
    /// For each question, the answers that carry any risk.
    pub(super) answers: Vec<RiskyAnswers<'a>>,
    pub(super) harmful_hazards: usize,
    pub(super) curve: CurveTable,
    /// The mean that is judged, where it is well above that of the samples.
    pub(super) mean_with_rare_values: Option<f64>,
    pub(super) spreads: Vec<Spread<'a>>,
    pub(super) options: Options<'a>,
    pub(super) to_confirm: ToConfirm,
    pub(super) listed_scenarios: usize,
}

#[derive(Serialize)]
pub(super) struct RiskyAnswers<'a> {
    pub title: &'a str,
    pub answers: Vec<(&'a String, &'a Contribution)>,
}

/// Evenly spaced steps of the F-N curve.
#[derive(Serialize)]
pub(super) struct CurveTable {
    /// One step in so many is listed.
    pub stride: usize,
    pub points: Vec<FnPoint>,
}

impl<'a> SiteView<'a> {
    pub(crate) fn of(results: &'a Results) -> Self {
        let verdict = VerdictView::of(results);
        let risky = |question: &'a Answers| RiskyAnswers {
            title: &question.title,
            answers: question.answers.iter().filter(|(_, risk)| risk.pll > 0.0).collect(),
        };
        let floods = results.floods.iter().filter(|(_, flood)| has_own_rates(flood));
        Self {
            summary: Summary::of(results, &verdict),
            verdict,
            highest_individual: HighestIndividual::of(results),
            individuals: results
                .individual_risk
                .keys()
                .map(|id| (id.as_str(), individual_title(results, id)))
                .collect(),
            within_limit: within_limit(results),
            inputs: Inputs::of(results),
            deaths: Deaths::of(results),
            trees: hazards::trees(results),
            limit_states: results
                .limit_states
                .iter()
                .map(|(id, state)| (id.as_str(), LimitStateView::of(results, state)))
                .collect(),
            floods_with_own_rates: floods.map(|(id, _)| id.as_str()).collect(),
            uses: results
                .derivations
                .iter()
                .map(|(&name, derivation)| (name, Uses::of(derivation)))
                .collect(),
            answers: results.questions.values().map(risky).collect(),
            harmful_hazards: results.hazards.values().filter(|hazard| hazard.risk.pll > 0.0).count(),
            curve: CurveTable::of(results.fn_curve.points()),
            mean_with_rare_values: mean_with_rare_values(results),
            spreads: spreads(results),
            options: Options::of(results),
            to_confirm: ToConfirm::of(results),
            listed_scenarios: hazards::listed_scenarios(results.hazards.len()),
        }
    }
}

impl CurveTable {
    pub(super) fn of(points: &[FnPoint]) -> Self {
        let stride = points.len().div_ceil(CURVE_ROWS).max(1);
        Self { stride, points: points.iter().step_by(stride).copied().collect() }
    }
}

fn mean_with_rare_values(results: &Results) -> Option<f64> {
    let of_samples = results.uncertainty.as_ref()?.pll.mean;
    let judged = results.verdict.findings.iter().find(|finding| finding.basis.inputs == InputBasis::Mean)?;
    Some(judged.pll).filter(|&pll| pll > MISSED * of_samples)
}
