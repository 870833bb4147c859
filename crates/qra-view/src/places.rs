//! Where the risk lies: by building, by section, and by hazard for the people most at risk.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use qra_results::{Appraisal, Factors, Parts, Results, Setback, Subtotal, Verdict};
use qra_wording::{Wording, capitalised};
use serde::Serialize;

use crate::buildings::{Buildings, buildings};
use crate::listed::PLACE_ROWS;
use crate::verdict::individual_title;

/// The most options that get a column or a table of their own.
const OPTIONS: usize = 3;
/// The most people whose factors are given.
const PEOPLE: usize = 3;

#[derive(Serialize)]
pub(crate) struct Places<'a> {
    /// The groups as they are written, in their author's order.
    pub families: IndexMap<&'a str, Family<'a>>,
    /// The ids of the options that get a column or a table of their own.
    pub options: Vec<&'a str>,
    pub buildings: Option<Buildings<'a>>,
    pub totals: Vec<TotalsView<'a>>,
    pub people: Vec<Person<'a>>,
    /// The groups that have limits of their own.
    pub limits: Vec<OwnLimit<'a>>,
    /// Whether any group is hit or not as a whole.
    pub has_hits: bool,
    /// The titles of the families of which at most one is hit.
    pub exclusive: Vec<String>,
    pub has_setbacks: bool,
    /// By the id of the section.
    pub set_back: BTreeMap<&'a str, SetBack<'a>>,
    /// The ids of the groups that have a row in the table of groups.
    pub groups: Vec<&'a str>,
    /// Whether any limit of the project's own is looser than the criteria's.
    pub has_looser_limit: bool,
}

/// Whom a setback covers, and whom it does not, by their titles.
#[derive(Serialize)]
pub(crate) struct SetBack<'a> {
    pub covered: Vec<&'a str>,
    pub others: Vec<&'a str>,
    /// For each limit, those who are held to it; nobody if all are.
    pub only: Vec<Vec<&'a str>>,
}

#[derive(Serialize)]
pub(crate) struct Family<'a> {
    pub title: String,
    /// The id of its first group, which has the keys of them all.
    pub first: &'a str,
    /// How many it gives, if it is made from a table.
    pub rows: Option<usize>,
}

#[derive(Serialize)]
pub(crate) struct TotalsView<'a> {
    pub heading: String,
    pub rows: Vec<TotalRow<'a>>,
    pub more: usize,
}

#[derive(Serialize)]
pub(crate) struct TotalRow<'a> {
    #[serde(flatten)]
    pub total: &'a Subtotal,
    /// Its potential loss of life with each of the options.
    pub after: Vec<f64>,
}

/// One person's risk by hazard in one state of the site.
#[derive(Serialize)]
pub(crate) struct Person<'a> {
    pub title: &'a str,
    pub option: Option<&'a str>,
    /// By the hazard's title.
    pub rows: Vec<(&'a str, &'a Factors)>,
    pub more: usize,
    pub total: f64,
    /// Whether P(S:H) and P(T:S) are 1 for every hazard.
    pub is_lumped: bool,
}

#[derive(Serialize)]
pub(crate) struct OwnLimit<'a> {
    pub limit: f64,
    pub titles: Vec<&'a str>,
}

impl<'a> Places<'a> {
    pub(crate) fn of(results: &'a Results, wording: &Wording) -> Self {
        let general = results.criteria.as_ref().and_then(|it| it.individual).map(|it| it.limit);
        let (mut families, mut limits) = (IndexMap::new(), BTreeMap::<u64, Vec<&str>>::new());
        for (id, group) in results.in_order("groups", &results.groups) {
            let family = families.entry(group.family.as_str());
            let family = family.or_insert_with(|| Family {
                title: wording.group(&group.family),
                first: id,
                rows: None,
            });
            family.rows = group.table.as_ref().map(|_| family.rows.unwrap_or(0) + 1);
            group
                .limit
                .filter(|&it| Some(it) != general)
                .into_iter()
                .for_each(|limit| limits.entry(limit.to_bits()).or_default().push(&group.title));
        }
        let mut options = results.in_order("options", &results.options);
        // A combination is the treatment that is most often meant.
        while options.len() > OPTIONS {
            let single = options.values().rposition(|it| it.combines.is_empty());
            options.shift_remove_index(single.unwrap_or(options.len() - 1));
        }
        let has_hits = results.trees.values().flat_map(|tree| &tree.outcomes).any(|it| !it.hit.is_empty());
        let is_exclusive = |it: &&Family| results.groups[it.first].is_exclusive;
        let is_listed = |(id, it): &(&str, &qra_results::Group)| {
            it.table.is_none()
                || !results.individual_risk.contains_key(*id) && families[&*it.family].rows < Some(PLACE_ROWS)
        };
        Self {
            exclusive: families.values().filter(is_exclusive).map(|it| format!("“{}”", it.title)).collect(),
            groups: results
                .in_order("groups", &results.groups)
                .into_iter()
                .filter(is_listed)
                .map(|(id, _)| id)
                .collect(),
            set_back: set_back(results),
            has_looser_limit: results.groups.values().any(|it| it.limit > general),
            families,
            buildings: buildings(results, &options),
            totals: totals(results, &options),
            people: people(results, &options, has_hits),
            options: options.into_keys().collect(),
            limits: limits
                .into_iter()
                .map(|(bits, titles)| OwnLimit { limit: f64::from_bits(bits), titles })
                .collect(),
            has_hits,
            has_setbacks: results.sections.values().any(|it| it.setback.is_some()),
        }
    }
}

fn set_back<'a>(results: &'a Results) -> BTreeMap<&'a str, SetBack<'a>> {
    let whom = |setback: &'a Setback| {
        let ids = results.in_order("groups", &results.individual_risk).into_keys();
        let (covered, others): (Vec<_>, _) =
            ids.partition(|id| setback.groups.binary_search_by(|it| it.as_str().cmp(id)).is_ok());
        let [covered, others] =
            [covered, others].map(|ids| ids.into_iter().map(|id| individual_title(results, id)).collect());
        let only = |held: &'a Vec<String>| {
            held.iter().filter(|_| *held != setback.groups).map(|id| individual_title(results, id)).collect()
        };
        SetBack { covered, others, only: setback.held.iter().map(only).collect() }
    };
    results.sections.iter().filter_map(|(id, it)| Some((id.as_str(), whom(it.setback.as_ref()?)))).collect()
}

type Options<'a> = IndexMap<&'a str, &'a Appraisal>;

fn totals<'a>(results: &'a Results, options: &Options<'a>) -> Vec<TotalsView<'a>> {
    let view = |(at, totals): (usize, &'a qra_results::Totals)| {
        let row = |(row, total): (usize, &'a Subtotal)| TotalRow {
            total,
            after: options
                .values()
                .filter_map(|it| Some(it.parts.totals.get(at)?.rows.get(row)?.pll))
                .collect(),
        };
        TotalsView {
            heading: capitalised(totals.column.as_deref().unwrap_or("section")),
            rows: totals.rows.iter().enumerate().take(4 * PLACE_ROWS).map(row).collect(),
            more: totals.rows.len().saturating_sub(4 * PLACE_ROWS),
        }
    };
    results.parts.totals.iter().enumerate().map(view).collect()
}

/// Regimes that limit only individual risk ask for this table. With an option, it is given for the same
/// people, and for any other who is then most at risk.
fn people<'a>(results: &'a Results, options: &Options<'a>, has_hits: bool) -> Vec<Person<'a>> {
    let is_asked = results.criteria.as_ref().is_some_and(|it| it.societal.is_none());
    let weight = |verdict: &Verdict, risks: &BTreeMap<String, f64>, id: &String| {
        verdict.individual_detail.get(id).map_or(risks[id], |it| it.highest / it.limit)
    };
    let is_passing = |id: &String| results.parts.risk_per_trip.contains_key(id);
    let mut ids: Vec<&String> =
        results.parts.factors.keys().filter(|id| is_asked || has_hits && !is_passing(id)).collect();
    ids.retain(|id| results.individual_risk[*id] > 0.0);
    let as_it_is = |id| weight(&results.verdict, &results.individual_risk, id);
    ids.sort_by(|a, b| as_it_is(b).total_cmp(&as_it_is(a)));
    let person = |id: &'a String, option: Option<&'a str>, parts: &'a Parts| {
        let factors = results.in_order("hazards", parts.factors.get(id)?);
        let rows =
            factors.iter().take(PLACE_ROWS).map(|(&hazard, &it)| (&*results.hazards[hazard].title, it));
        Some(Person {
            title: &results.groups[id].title,
            option,
            rows: rows.collect(),
            more: factors.len().saturating_sub(PLACE_ROWS),
            total: factors.values().map(|it| it.risk).sum(),
            is_lumped: factors
                .values()
                .filter(|it| it.risk > 0.0)
                .all(|it| it.presence.is_some_and(|own| own * it.reach > 0.999_999)),
        })
    };
    let as_it_is = ids.iter().take(PEOPLE).filter_map(|id| person(id, None, &results.parts));
    let with = |option: &&'a Appraisal| {
        let ratio = |id: &String| weight(&option.verdict, &option.individual_risk, id);
        let governing = option.parts.factors.keys().max_by(|a, b| ratio(a).total_cmp(&ratio(b)));
        let shown = || ids.iter().copied().take(PEOPLE);
        let other =
            governing.filter(|id| shown().next().is_some() && shown().all(|it| ratio(id) > ratio(it)));
        Vec::from_iter(shown().chain(other).filter_map(|id| person(id, Some(&option.title), &option.parts)))
    };
    as_it_is.chain(options.values().filter(|_| is_asked).flat_map(with)).collect()
}
