//! The places that come from a table: their individual risks, and what one event does to them.

use indexmap::IndexMap;
use qra_results::{Appraisal, Results};
use qra_risk::Region;
use serde::Serialize;

use crate::listed::PLACE_ROWS;

/// The most hazards that get a column each.
const HAZARDS: usize = 7;
/// A plan of more places than this shows too little to be repeated for each option.
const PLANNED: usize = 500;

/// The groups from tables that have an individual risk.
#[derive(Serialize)]
pub(crate) struct Buildings<'a> {
    /// Those with the highest risk for their limits, highest first.
    pub listed: Vec<Building<'a>>,
    pub count: usize,
    /// As it is, then with each of the options, unless there are too many places.
    pub by_hazard: Vec<ByHazard<'a>>,
    /// What each hazard does if it happens.
    pub events: Vec<Event<'a>>,
}

/// The point estimates of the places most at risk in one state of the site.
#[derive(Serialize)]
pub(crate) struct ByHazard<'a> {
    pub option: Option<&'a str>,
    /// How many places are above their limits.
    pub over: usize,
    /// None if there is one hazard, or too many.
    pub rows: Vec<ByHazardRow>,
}

#[derive(Serialize)]
pub(crate) struct ByHazardRow {
    pub title: String,
    /// In the order of the hazards.
    pub risks: Vec<f64>,
    pub total: f64,
}

#[derive(Serialize)]
pub(crate) struct Event<'a> {
    pub id: &'a str,
    pub deaths: f64,
    pub loss: f64,
}

#[derive(Serialize)]
pub(crate) struct Building<'a> {
    pub id: &'a str,
    pub title: String,
    /// The title of the hazard that gives most of its risk.
    pub leading: Option<&'a str>,
    pub limit: Option<f64>,
    /// As it is, then with each of the options.
    pub risks: Vec<Standing>,
}

/// An individual risk, on the basis on which it is highest.
#[derive(Serialize)]
pub(crate) struct Standing {
    pub risk: f64,
    pub is_over: bool,
    pub limit: Option<f64>,
}

/// None if no group from a table has an individual risk.
pub(crate) fn buildings<'a>(
    results: &'a Results,
    options: &IndexMap<&'a str, &'a Appraisal>,
) -> Option<Buildings<'a>> {
    let states = || {
        let options = options.values().map(|it| (&it.individual_risk, &it.verdict));
        [(&results.individual_risk, &results.verdict)].into_iter().chain(options)
    };
    let standings = |id: &'a str| {
        states().map(move |(risks, verdict)| {
            let judged = verdict.individual_detail.get(id);
            let is_over = judged.is_some_and(|it| it.region == Region::Unacceptable);
            Standing {
                risk: judged.map_or(risks[id], |it| it.highest),
                is_over,
                limit: judged.map(|it| it.limit),
            }
        })
    };
    let mut all = results.in_order("groups", &results.groups);
    all.retain(|id, group| group.table.is_some() && results.individual_risk.contains_key(*id));
    let mut ranked: Vec<_> =
        all.into_iter().filter_map(|(id, group)| Some((id, group, standings(id).next()?))).collect();
    let ratio = |it: &Standing| it.risk / it.limit.unwrap_or(1.0);
    ranked.sort_by(|(.., a), (.., b)| ratio(b).total_cmp(&ratio(a)));
    // The summary names the highest risk, which a looser limit could keep off the list.
    let highest = (0..ranked.len()).rev().max_by(|&a, &b| ranked[a].2.risk.total_cmp(&ranked[b].2.risk));
    highest.filter(|&at| at >= PLACE_ROWS).inspect(|&at| ranked.swap(PLACE_ROWS - 1, at));
    let building = |&(id, group, _): &(&'a str, &'a qra_results::Group, Standing)| {
        let by_hazard = results.parts.individual_risk_by_hazard.get(id).into_iter().flatten();
        Building {
            id,
            title: title(id, group),
            leading: by_hazard
                .max_by(|(_, a), (_, b)| a.total_cmp(b))
                .map(|(id, _)| &*results.hazards[id].title),
            limit: results.verdict.individual_detail.get(id).map(|it| it.limit),
            risks: standings(id).collect(),
        }
    };
    let ids: Vec<&str> = ranked.iter().map(|(id, ..)| *id).collect();
    let shown = options.keys().copied().filter(|_| ids.len() <= PLANNED).map(Some);
    (!ranked.is_empty()).then(|| Buildings {
        listed: ranked.iter().take(PLACE_ROWS).map(building).collect(),
        count: ranked.len(),
        by_hazard: [None].into_iter().chain(shown).map(|option| by_hazard(results, &ids, option)).collect(),
        events: events(results),
    })
}

/// With its row's id, by which the plan names it.
fn title(id: &str, group: &qra_results::Group) -> String {
    let own = id.get(group.family.len() + 1..);
    let own = own.filter(|own| own.parse::<f64>().is_ok() || !group.title.contains(own));
    own.map_or_else(|| group.title.clone(), |own| format!("{} ({own})", group.title))
}

fn by_hazard<'a>(results: &'a Results, ids: &[&str], option: Option<&'a str>) -> ByHazard<'a> {
    let (risks, verdict, parts) = match option.map(|id| &results.options[id]) {
        Some(it) => (&it.individual_risk, &it.verdict, &it.parts),
        None => (&results.individual_risk, &results.verdict, &results.parts),
    };
    let hazards = results.in_order("hazards", &results.hazards);
    let is_over =
        |id: &&&str| verdict.individual_detail.get(**id).is_some_and(|it| it.region == Region::Unacceptable);
    let mut listed = if (2..=HAZARDS).contains(&hazards.len()) { ids.to_vec() } else { Vec::new() };
    listed.retain(|id| risks[*id] > 0.0);
    let ratio = |id: &str| risks[id] / verdict.individual_detail.get(id).map_or(1.0, |it| it.limit);
    listed.sort_by(|a, b| ratio(b).total_cmp(&ratio(a)));
    listed.truncate(PLACE_ROWS);
    let row = |id: &str| {
        let risk = |hazard: &&str| parts.individual_risk_by_hazard.get(id)?.get(*hazard).copied();
        ByHazardRow {
            title: title(id, &results.groups[id]),
            risks: hazards.keys().map(|it| risk(it).unwrap_or(0.0)).collect(),
            total: risks[id],
        }
    };
    ByHazard { option, over: ids.iter().filter(is_over).count(), rows: listed.into_iter().map(row).collect() }
}

fn events(results: &Results) -> Vec<Event<'_>> {
    let hazards =
        results.in_order("hazards", &results.hazards).into_iter().filter(|(_, it)| it.frequency > 0.0);
    let event = |(id, it): (_, &qra_results::Hazard)| Event {
        id,
        deaths: it.risk.pll / it.frequency,
        loss: it.economic_loss / it.frequency,
    };
    if results.hazards.len() <= PLACE_ROWS { hazards.map(event).collect() } else { Vec::new() }
}
