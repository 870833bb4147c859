//! The view of one site.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use qra_results::{Answers, Contribution, Curve, Driver, InputBasis, PropertyCriterion, Results};
use qra_wording::Wording;
use serde::Serialize;

use crate::curve::CurveTable;
use crate::hazards::{self, Deaths, TreeView};
use crate::inputs::{Inputs, parameter_keys};
use crate::options::Options;
use crate::places::Places;
use crate::spread::{Spread, spreads};
use crate::summary::Summary;
use crate::tables::{TableView, tables};
use crate::verdict::{
    HighestIndividual, Measures, VerdictView, individual_title, is_by_mean_loss, within_limit,
};
use crate::working::{LimitStateView, Uses, has_own_rates};

/// A judged mean that is this many times that of the samples rests on values that they miss.
const MISSED: f64 = 1.1;

/// `qra_view` in a site's templates. Its maps are by id, unless they say otherwise.
#[derive(Serialize)]
pub struct SiteView<'a> {
    pub(crate) verdict: VerdictView,
    pub(crate) highest_individual: Option<HighestIndividual<'a>>,
    /// The title of each group or top event that has an individual risk.
    pub(crate) individuals: BTreeMap<&'a str, &'a str>,
    /// The individual risks that meet a limit which is the criteria's only one.
    pub(crate) within_limit: Vec<&'a str>,
    pub(crate) summary: Summary<'a>,
    pub(crate) inputs: Inputs<'a>,
    pub(crate) tables: Vec<TableView<'a>>,
    pub(crate) places: Places<'a>,
    /// The name and the label of each column, by table.
    pub(crate) inventories: BTreeMap<&'a str, Vec<(&'a str, String)>>,
    /// These two are results too, but a firm's own variables may have their names.
    pub(crate) property: Option<&'a PropertyCriterion>,
    pub(crate) risk_per_trip: &'a BTreeMap<String, f64>,
    pub(crate) deaths: Deaths,
    pub(crate) trees: IndexMap<&'a str, TreeView<'a>>,
    /// Whether the risk takes in the scatter of any soil.
    has_random_soils: bool,
    slopes: BTreeMap<&'a str, crate::stability::SlopeView<'a>>,
    pub(crate) limit_states: BTreeMap<&'a str, LimitStateView<'a>>,
    /// The floods for which the project gives any rates.
    pub(crate) floods_with_own_rates: Vec<&'a str>,
    pub(crate) uses: BTreeMap<&'a str, Uses<'a>>,
    /// For each question, the answers that carry any risk.
    pub(crate) answers: Vec<RiskyAnswers<'a>>,
    pub(crate) harmful_hazards: usize,
    pub(crate) curve: CurveTable,
    /// The mean that is judged, where it is well above that of the samples.
    pub(crate) mean_with_rare_values: Option<f64>,
    pub(crate) spreads: Vec<Spread<'a>>,
    pub(crate) options: Options<'a>,
    increment: Option<qra_results::Increment>,
    /// Whether any outcome's deaths are less its own deaths without failure.
    is_net: bool,
    information: Option<crate::information::InformationView<'a>>,
    /// The names under which a project confirms what is unchecked.
    pub(crate) to_confirm: Vec<&'static str>,
    pub(crate) is_amended: bool,
    pub(crate) measures: Measures,
    pub(crate) telling: Telling,
    /// The ids of each table, in their author's order.
    pub(crate) order: BTreeMap<&'static str, Vec<&'a str>>,
    /// Each expression and condition in words, by its text.
    pub(crate) words: BTreeMap<&'a str, String>,
    /// What each input is, by its key.
    pub(crate) input_names: BTreeMap<&'a str, String>,
    /// The same for parameters and random variables, by their names.
    pub(crate) names: BTreeMap<&'a str, String>,
    /// The keys of the inputs that have a name or an expression for a checker to follow.
    pub(crate) written: Vec<String>,
    /// With titles for their ids.
    pub(crate) warnings: Vec<String>,
    pub(crate) not_judged: Vec<String>,
    pub(crate) listed_scenarios: usize,
    pub(crate) leading_beyond: BTreeMap<&'a str, Vec<&'a Driver>>,
}

#[derive(Serialize)]
pub(crate) struct RiskyAnswers<'a> {
    pub title: &'a str,
    pub answers: Vec<(&'a String, &'a Contribution)>,
}

/// Which charts say anything that a sentence or a table does not.
#[derive(Serialize)]
pub(crate) struct Telling {
    /// The curves that are one line between two points of their table.
    pub straight_curves: Vec<String>,
    pub contributions: bool,
    pub tornado: bool,
    pub cloud: bool,
}

impl Telling {
    fn of(results: &Results) -> Self {
        let harmful = |risks: &mut dyn Iterator<Item = f64>| risks.filter(|&pll| pll > 0.0).count();
        let parts = harmful(&mut results.hazards.values().map(|it| it.risk.pll))
            .max(harmful(&mut results.groups.values().map(|it| it.risk.pll)));
        let parts = if results.tables.is_empty() { parts } else { 0 };
        let sampled = results.uncertainty.as_ref();
        let is_straight = |curve: &Curve| {
            curve.points.len() == 2
                && curve.percentiles.is_none()
                && curve.trace.iter().all(|(.., beyond)| !beyond)
        };
        let curves = results
            .curves
            .iter()
            .filter(|(id, it)| is_straight(it) && !results.fragilities.contains_key(*id));
        Self {
            straight_curves: curves.map(|(id, _)| id.clone()).collect(),
            contributions: parts > 3 || results.breakdowns.len() > 1,
            tornado: sampled.is_some_and(|it| it.sensitivity.len() > 1),
            cloud: is_by_mean_loss(results),
        }
    }
}

impl<'a> SiteView<'a> {
    /// The ids of the options whose risks are shown place by place.
    pub fn options_by_place(&self) -> impl Iterator<Item = &'a str> {
        self.places.buildings.iter().flat_map(|it| &it.by_hazard).filter_map(|it| it.option)
    }

    pub fn of(results: &'a Results) -> Self {
        let (verdict, wording) = (VerdictView::of(results), Wording::of(results));
        let variables = results.limit_states.values().flat_map(|state| state.variables.keys());
        let risky = |question: &'a Answers| RiskyAnswers {
            title: &question.title,
            answers: question.answers.iter().filter(|(_, risk)| risk.pll > 0.0).collect(),
        };
        let floods = results.floods.iter().filter(|(_, flood)| has_own_rates(flood));
        Self {
            summary: Summary::of(results, &verdict, &wording),
            verdict,
            highest_individual: HighestIndividual::of(results),
            individuals: results
                .individual_risk
                .keys()
                .map(|id| (id.as_str(), individual_title(results, id)))
                .collect(),
            within_limit: within_limit(results),
            inputs: Inputs::of(results),
            tables: tables(results, &wording),
            places: Places::of(results, &wording),
            inventories: results
                .tables
                .iter()
                .map(|(id, it)| {
                    (&**id, it.columns.keys().map(|name| (&**name, wording.name(name))).collect())
                })
                .collect(),
            property: results.property.as_ref(),
            risk_per_trip: &results.parts.risk_per_trip,
            deaths: Deaths::of(results),
            trees: hazards::trees(results, &wording),
            limit_states: results
                .limit_states
                .iter()
                .map(|(id, state)| (id.as_str(), LimitStateView::of(results, state)))
                .collect(),
            has_random_soils: results
                .stability
                .values()
                .any(|it| it.probability_used && it.governing.sampling.is_some()),
            slopes: crate::stability::SlopeView::all(results),
            floods_with_own_rates: floods.map(|(id, _)| id.as_str()).collect(),
            uses: results
                .derivations
                .iter()
                .map(|(&name, derivation)| (name, Uses::of(results, &wording, derivation)))
                .collect(),
            answers: results.questions.values().map(risky).collect(),
            harmful_hazards: results.hazards.values().filter(|hazard| hazard.risk.pll > 0.0).count(),
            curve: CurveTable::of(results),
            mean_with_rare_values: mean_with_rare_values(results),
            spreads: spreads(results),
            options: Options::of(results, &wording),
            increment: results.increment,
            is_net: results
                .trees
                .values()
                .flat_map(|it| &it.outcomes)
                .any(|it| it.fatalities_without_failure.is_some()),
            information: crate::information::InformationView::of(results),
            to_confirm: results.to_confirm(),
            is_amended: results.criteria.as_ref().is_some_and(|it| it.is_limit_amended),
            measures: Measures::of(results),
            telling: Telling::of(results),
            order: order(results),
            words: expressions(results).map(|text| (text.as_str(), wording.expression(text))).collect(),
            input_names: (results.inputs.keys())
                .chain(results.uncertainty.iter().flat_map(|it| &it.information.inputs).map(|it| &it.input))
                .map(|key| (key.as_str(), wording.input(key)))
                .collect(),
            names: results
                .parameters
                .keys()
                .chain(variables)
                .map(|name| (name.as_str(), wording.name(name)))
                .collect(),
            written: written(results),
            warnings: results.warnings.iter().map(|it| wording.message(&it.message)).collect(),
            not_judged: results.verdict.not_judged.iter().map(|it| wording.message(it)).collect(),
            listed_scenarios: hazards::listed_of(results),
            leading_beyond: hazards::leading_beyond(results),
        }
    }
}

fn order<'a>(results: &'a Results) -> BTreeMap<&'static str, Vec<&'a str>> {
    fn ids<'a, T>(
        results: &Results,
        table: &'static str,
        entries: &'a BTreeMap<String, T>,
    ) -> (&'static str, Vec<&'a str>) {
        (table, results.in_order(table, entries).into_keys().collect())
    }
    // The groups from a table have a table of their own.
    let written = |(_, mut ids): (_, Vec<&'a str>)| {
        ids.retain(|id| results.groups.get(*id).is_none_or(|it| it.table.is_none()));
        ids
    };
    BTreeMap::from([
        ids(results, "parameters", &results.parameters),
        ("groups", written(ids(results, "groups", &results.groups))),
        ("individuals", written(ids(results, "groups", &results.individual_risk))),
        ids(results, "hazards", &results.hazards),
        ids(results, "breakdowns", &results.breakdowns),
        ids(results, "curves", &results.curves),
        ids(results, "fragilities", &results.fragilities),
        ids(results, "limit_states", &results.limit_states),
        ids(results, "stability", &results.stability),
        ids(results, "floods", &results.floods),
        ids(results, "sections", &results.sections),
        ids(results, "fault_trees", &results.fault_trees),
    ])
}

fn expressions(results: &Results) -> impl Iterator<Item = &String> {
    let questions = || results.trees.values().flat_map(|tree| &tree.questions);
    (results.inputs.values().flat_map(|it| &it.expression))
        .chain(questions().flat_map(|it| &it.when))
        .chain(questions().flat_map(|it| &it.cases).flat_map(|it| &it.when))
        .chain(results.trees.values().flat_map(|tree| &tree.outcomes).flat_map(|it| &it.when))
        .chain(results.limit_states.values().flat_map(|it| &it.expression))
        .chain(
            results
                .stability
                .values()
                .flat_map(|it| it.soils.values())
                .flat_map(|it| it.properties.values())
                .flat_map(|it| &it.expression),
        )
        .chain(results.breakdowns.values().map(|it| &it.when))
        .chain(results.options.values().flat_map(|it| &it.when))
}

fn written(results: &Results) -> Vec<String> {
    let is_worked = |(key, input): &(&String, &qra_results::Input)| {
        !key.starts_with("parameters.") && input.expression.as_ref().is_some_and(|it| it != "rest")
    };
    parameter_keys(results)
        .chain(results.inputs.iter().filter(is_worked).map(|(key, _)| key.clone()))
        .collect()
}

fn mean_with_rare_values(results: &Results) -> Option<f64> {
    let of_samples = results.uncertainty.as_ref()?.pll.mean;
    let judged = results.verdict.findings.iter().find(|finding| finding.basis.inputs == InputBasis::Mean)?;
    Some(judged.pll).filter(|&pll| pll > MISSED * of_samples)
}
