//! The hazards, gathered by their trees.

use std::collections::BTreeMap;

use indexmap::{IndexMap, IndexSet};
use qra_results::{Case, DeathBasis, Driver, Hazard, Outcome, Results};
use qra_stats::brief;
use qra_wording::{Wording, spaced};
use serde::Serialize;

use crate::sources::sources;
use crate::tables::is_column;

/// The appendix lists about this many scenarios in all.
const SCENARIOS: usize = 2000;
/// It lists at least this many for each hazard.
const LEAST_SCENARIOS: usize = 20;
/// The table of what differs between hazards is split after so many columns.
const COLUMNS: usize = 5;

#[derive(Serialize)]
pub(crate) struct TreeView<'a> {
    /// The ids of the hazards that have it, in their author's order.
    pub hazards: Vec<&'a str>,
    /// The gravest of them, for which it is drawn.
    pub drawn: &'a str,
    /// That one's rank, which numbers the ids of its tables and figures.
    pub rank: usize,
    /// What each hazard has of its own, a few columns to a table.
    pub own: Vec<Vec<OwnColumn>>,
    pub question_titles: String,
    /// The sources of each case, by question.
    pub case_sources: Vec<Vec<String>>,
    pub outcome_sources: Vec<String>,
    pub has_only_lethality: bool,
}

/// A parameter that hazards override, or a branch whose probability differs between them.
#[derive(Clone, Serialize)]
pub(crate) struct OwnColumn {
    pub label: String,
    pub unit: Option<String>,
    /// One for each hazard; none where it differs by path.
    pub values: Vec<Option<String>>,
    /// Their expressions in words, their distributions and their sources.
    pub basis: String,
}

/// How the outcomes of all the trees give their deaths.
#[derive(Serialize)]
pub(crate) struct Deaths {
    pub given: bool,
    pub incremental: bool,
    pub in_collapse: bool,
    /// Whether the verdict tries expected deaths as well as whole ones.
    pub both_ways: bool,
    pub most_exposed: bool,
}

pub(crate) fn trees<'a>(results: &'a Results, wording: &Wording) -> IndexMap<&'a str, TreeView<'a>> {
    let ranks: IndexMap<&str, usize> =
        results.ranked_hazards().into_iter().map(|(id, _)| &**id).zip(1..).collect();
    let mut sharing: IndexMap<&str, IndexMap<&str, &Hazard>> = IndexMap::new();
    for (id, hazard) in results.in_order("hazards", &results.hazards) {
        sharing.entry(&hazard.tree).or_default().insert(id, hazard);
    }
    let view = |(id, hazards): (&'a str, IndexMap<&'a str, &Hazard>)| {
        let (tree, drawn) = (results.trees.get(id)?, *hazards.keys().min_by_key(|id| ranks[*id])?);
        let of_case = |case: &Case| sources(results, case.source.as_ref(), case.branches.values());
        let of_outcome =
            |outcome: &Outcome| sources(results, outcome.source.as_ref(), outcome.lethality.values());
        let all: Vec<&Hazard> = hazards.values().copied().collect();
        let (mut own, mut branches) = (overrides(results, wording, &all), differing_branches(wording, &all));
        branches.retain(|branch| own.iter().all(|it| it.values != branch.values));
        own.append(&mut branches);
        let view = TreeView {
            hazards: hazards.into_keys().collect(),
            drawn,
            rank: ranks[drawn],
            own: own
                .chunks(own.len().div_ceil(own.len().div_ceil(COLUMNS).max(1)).max(1))
                .map(<[_]>::to_vec)
                .collect(),
            question_titles: tree.questions.iter().map(|it| it.title.as_str()).collect::<Vec<_>>().join(", "),
            case_sources: tree.questions.iter().map(|it| it.cases.iter().map(of_case).collect()).collect(),
            outcome_sources: tree.outcomes.iter().map(of_outcome).collect(),
            has_only_lethality: tree.outcomes.iter().all(|it| {
                it.fatalities.is_none() && it.collapse.is_empty() && it.hit.is_empty() && it.damage.is_empty()
            }),
        };
        Some((id, view))
    };
    sharing.into_iter().filter_map(view).collect()
}

fn overrides(results: &Results, wording: &Wording, hazards: &[&Hazard]) -> Vec<OwnColumn> {
    let names = hazards.iter().flat_map(|it| it.overrides.keys()).map(|name| (name.clone(), ())).collect();
    let column = |name: &str| {
        let general = format!("parameters.{name}");
        let inputs =
            || hazards.iter().map(|it| results.inputs.get(it.overrides.get(name).unwrap_or(&general)));
        let own = hazards.iter().filter_map(|it| results.inputs.get(it.overrides.get(name)?));
        let basis = own.flat_map(|it| {
            let words = it.expression.as_ref().map(|text| wording.expression(text));
            [words, it.distribution.as_ref().map(|it| it.description.clone()), it.source.clone()]
        });
        let is_column = is_column(results, name);
        OwnColumn {
            label: wording.name(name),
            unit: inputs().chain([results.inputs.get(&general)]).find_map(|it| it?.unit.clone()),
            values: inputs()
                .zip(hazards)
                .map(|(it, of)| match (of.parameters.get(name), it) {
                    (None, None) if is_column => Some("in its table".into()),
                    (own, it) => own.copied().or_else(|| it?.value).map(brief),
                })
                .collect(),
            basis: Vec::from_iter(basis.flatten().collect::<IndexSet<_>>()).join("; "),
        }
    };
    results.in_order("parameters", &names).into_keys().map(column).collect()
}

/// The branches that have one probability within each hazard, but not the same in all. Of several such in one
/// question the last is left out, since it follows from the others.
fn differing_branches(wording: &Wording, hazards: &[&Hazard]) -> Vec<OwnColumn> {
    let mut found: IndexMap<(&str, &str), Vec<Option<f64>>> = IndexMap::new();
    for (at, hazard) in hazards.iter().enumerate().filter(|_| hazards.len() > 1) {
        for ((question, answer), &p) in
            hazard.scenarios.iter().flat_map(|it| it.path.iter().zip(&it.branches))
        {
            let known = &mut found.entry((question, answer)).or_insert_with(|| vec![None; hazards.len()])[at];
            *known = Some(if known.is_none_or(|it| it == p) { p } else { f64::NAN });
        }
    }
    found.retain(|_, all| all.iter().flatten().all(|p| p.is_finite()) && all.iter().any(|p| *p != all[0]));
    let is_last = |at: usize, question: &str| found.keys().skip(at + 1).all(|(other, _)| *other != question);
    let is_only = |question: &str| found.keys().filter(|(other, _)| *other == question).count() == 1;
    let shown = found
        .iter()
        .enumerate()
        .filter(|&(at, ((question, _), _))| !is_last(at, question) || is_only(question));
    let columns = shown.map(|(_, ((question, answer), all))| OwnColumn {
        label: format!("{}: {}", wording.name(question), spaced(answer)),
        unit: None,
        values: all.iter().map(|p| p.map(brief)).collect(),
        basis: String::new(),
    });
    columns.collect()
}

impl Deaths {
    pub(crate) fn of(results: &Results) -> Self {
        let any =
            |test: fn(&Outcome) -> bool| results.trees.values().flat_map(|tree| &tree.outcomes).any(test);
        Self {
            given: any(|outcome| outcome.fatalities.is_some()),
            incremental: results.increment.is_some()
                || any(|outcome| outcome.fatalities_without_failure.is_some()),
            both_ways: results
                .verdict
                .findings
                .iter()
                .any(|it| it.basis.deaths == Some(DeathBasis::Expected)),
            most_exposed: results.groups.values().any(|it| it.most_exposed.is_some()),
            in_collapse: any(|outcome| !outcome.collapse.is_empty()),
        }
    }
}

/// How many of each hazard's scenarios the appendix lists.
pub(crate) fn listed_of(results: &Results) -> usize {
    listed_scenarios(results.hazards.len() * if results.has_many_scenarios() { 10 } else { 1 })
}

/// The appendix's rows divided equally into `shares`, but never fewer than the least for one hazard.
pub(crate) fn listed_scenarios(shares: usize) -> usize {
    (SCENARIOS / shares.max(1)).max(LEAST_SCENARIOS)
}

/// For each hazard, the leading scenarios whose numbers are beyond those that the appendix lists.
pub(crate) fn leading_beyond(results: &Results) -> BTreeMap<&str, Vec<&Driver>> {
    let listed = listed_of(results);
    let beyond = |id: &String| {
        let mut own: Vec<_> =
            results.drivers.iter().filter(|it| it.hazard == *id && it.scenario.number > listed).collect();
        own.sort_by_key(|it| it.scenario.number);
        own
    };
    results.hazards.keys().map(|id| (id.as_str(), beyond(id))).collect()
}
