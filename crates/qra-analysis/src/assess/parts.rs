//! Where the risk lies: by hazard for each person, and by the columns of a table.

use indexmap::IndexMap;
use qra_graph::{CompiledHazard, Evaluation, Model};
use qra_model::{Inventory, RowRef};
use qra_results::{self as results, Factors, InventoryColumn, Parts, Subtotal, Totals, record};
use rustc_hash::FxHashMap;

use crate::assess::contribution::contribution;

const OTHERS: &str = "Other hazards";

/// What one hazard does to one group, per year.
#[derive(Clone, Copy, Default)]
struct Share {
    reached: f64,
    met: f64,
    risk: f64,
    pll: f64,
    loss: f64,
}

/// By group.
fn shares<'p>(eval: &Evaluation, hazard: &CompiledHazard<'p>) -> FxHashMap<&'p str, Share> {
    let mut shares: FxHashMap<&str, Share> = FxHashMap::default();
    for scenario in &hazard.scenarios {
        let yearly = |node| eval.get(scenario.frequency) * eval.get(node);
        for it in &scenario.exposures {
            let share = shares.entry(it.group).or_default();
            share.reached += yearly(it.reach);
            share.met += yearly(it.met);
            share.risk += yearly(it.risk);
            share.pll += yearly(it.deaths);
        }
        scenario.damages.iter().for_each(|it| shares.entry(it.group).or_default().loss += yearly(it.loss));
    }
    shares
}

/// Of the groups that are rows, that which is nearest to its limit or furthest above it.
pub(super) fn most_at_risk<'p>(eval: &Evaluation<'_, 'p>) -> Option<&'p str> {
    let project = eval.model.project;
    let rows =
        eval.individual_risks().filter(|(id, _)| project.groups.get(*id).is_some_and(|it| it.row.is_some()));
    let ratios = rows.map(|(id, risk)| (id, risk / project.individual_limits(id).map_or(1.0, |it| it.limit)));
    ratios.max_by(|(_, a), (_, b)| a.total_cmp(b)).map(|(id, _)| id)
}

/// `leading` is a row whose factors are given, as are those of the one that is most at risk here.
pub(super) fn parts(eval: &Evaluation, leading: Option<&str>) -> Parts {
    let (project, variant) = (eval.model.project, eval.variant);
    let shares: Vec<_> = variant.hazards.iter().map(|hazard| shares(eval, hazard)).collect();
    let of = |id: &str| Vec::from_iter(shares.iter().map(|all| all.get(id).copied().unwrap_or_default()));
    let (mut parts, leading) = (Parts::default(), [leading, most_at_risk(eval)]);
    for (id, group) in project.groups.iter().filter(|(_, it)| it.individual) {
        let own = of(id);
        let each = || variant.hazards.iter().zip(&own);
        let risks =
            each().filter(|(_, it)| it.risk > 0.0).map(|(hazard, it)| (hazard.id.to_owned(), it.risk));
        parts.individual_risk_by_hazard.insert(id.clone(), risks.collect());
        if group.row.is_none() || leading.contains(&Some(id)) {
            let factors =
                each().map(|(hazard, it)| (hazard.id.to_owned(), factors(eval.get(hazard.frequency), it)));
            parts.factors.insert(id.clone(), factors.collect());
        }
    }
    let per_trip = |(&id, &trips): (&&str, _)| {
        Some((id.to_owned(), eval.get(*variant.individual_risk.get(id)?) / eval.get(trips)))
            .filter(|(_, it)| it.is_finite())
    };
    parts.risk_per_trip = variant.trips.iter().filter_map(per_trip).collect();
    for (at, table) in project.inventories.iter().enumerate() {
        let is_along_road = table.total_by.is_empty() && table.rows.iter().any(|row| row.chainage.is_some());
        let columns = table.total_by.iter().map(Some).chain(is_along_road.then_some(None));
        parts.totals.extend(columns.map(|column| totals(eval, &shares, at, column)));
    }
    parts
}

fn factors(frequency: f64, share: &Share) -> Factors {
    let given = |part: f64, whole: f64| (whole > 0.0).then(|| part / whole);
    record!(Factors {
        frequency,
        reach: given(share.reached, frequency).unwrap_or(0.0),
        presence: given(share.met, share.reached),
        vulnerability: given(share.risk, share.met),
        risk: share.risk,
    })
}

/// The totals of a table are over its hazards if any are made from it, and otherwise over its groups.
fn totals(
    eval: &Evaluation,
    shares: &[FxHashMap<&str, Share>],
    at: usize,
    column: Option<&String>,
) -> Totals {
    let (project, table) = (eval.model.project, &eval.model.project.inventories[at]);
    let mut rows: IndexMap<&str, (Subtotal, FxHashMap<&str, f64>)> = IndexMap::new();
    let value =
        |row: usize| column.map_or(&table.rows[row].id, |heading| &table.texts[heading][row]).as_str();
    for (place, row) in table.rows.iter().enumerate() {
        rows.entry(value(place)).or_insert_with(|| {
            let mut total = Subtotal::default();
            total.value = column.map_or(row.title.as_str(), |_| value(place)).to_owned();
            total.chainage = row.chainage.as_ref().map(|(_, written)| written.clone());
            (total, FxHashMap::default())
        });
    }
    let own = |rows: &[RowRef]| rows.iter().find(|it| it.table == at).map(|it| value(it.row));
    let is_of_hazards = project.hazards.values().any(|it| own(&it.rows).is_some());
    for (hazard, shares) in eval.variant.hazards.iter().zip(shares) {
        // Hazards from no row of this table are totalled together, so that the shares add up.
        let of_hazard = own(&hazard.hazard.rows).or(is_of_hazards.then_some(OTHERS));
        if of_hazard == Some(OTHERS) {
            rows.entry(OTHERS).or_default().0.value = OTHERS.into();
        }
        if let Some(value) = of_hazard {
            let (total, _) = &mut rows[value];
            total.pll += eval.get(hazard.pll);
            total.economic_loss += hazard
                .scenarios
                .iter()
                .map(|it| eval.get(it.frequency) * eval.get(it.economic_loss))
                .sum::<f64>();
        }
        let mut shares: Vec<_> = shares.iter().collect();
        shares.sort_by_key(|(id, _)| **id);
        for (&id, share) in shares {
            let group = &project.groups[id];
            let value = if is_of_hazards { of_hazard } else { own(group.row.as_slice()) };
            let Some(value) = value else { continue };
            let (total, risks) = &mut rows[value];
            *risks.entry(id).or_default() += if group.individual { share.risk } else { 0.0 };
            if !is_of_hazards {
                total.pll += share.pll;
                total.economic_loss += share.loss;
            }
        }
    }
    let finish = |(mut total, risks): (Subtotal, FxHashMap<&str, f64>)| {
        (total.share, total.individual_risk) =
            (contribution(eval, total.pll).share, risks.into_values().fold(0.0, f64::max));
        total
    };
    record!(Totals {
        table: table.id.clone(),
        column: column.cloned(),
        rows: rows.into_values().map(finish).collect()
    })
}

pub(super) fn tables(model: &Model) -> IndexMap<String, results::Inventory> {
    let project = model.project;
    let describe = |at: usize, table: &Inventory| {
        let is_name = |cells: &[String]| {
            cells.iter().zip(&table.rows).all(|(cell, row)| [&row.id, &row.title].contains(&cell))
        };
        let tested = table
            .texts
            .iter()
            .filter(|(heading, cells)| model.tested.contains(&(at, heading)) && !is_name(cells));
        let columns = table.columns.iter().map(|(name, it)| {
            let column = record!(InventoryColumn {
                label: it.label.clone(),
                unit: it.unit.clone(),
                source: it.source.clone(),
                across: it.across.map(|other| project.inventories[other].id.clone()),
                values: it.values.clone(),
            });
            (name.clone(), column)
        });
        record!(results::Inventory {
            title: table.title.clone(),
            source: table.source.clone(),
            columns: columns.collect(),
            texts: tested.map(|(heading, cells)| (heading.clone(), cells.clone())).collect(),
            ids: table.rows.iter().map(|row| row.id.clone()).collect(),
            rows: table.rows.iter().map(|row| (row.id.clone(), row.title.clone())).collect(),
            chainages: table.rows.iter().filter_map(|row| Some(row.chainage.clone()?.1)).collect(),
            is_geographic: table.coordinates.is_some_and(|it| it.is_geographic),
            epsg: table.coordinates.and_then(|it| it.epsg),
        })
    };
    project
        .inventories
        .iter()
        .enumerate()
        .map(|(at, table)| (table.id.clone(), describe(at, table)))
        .collect()
}
