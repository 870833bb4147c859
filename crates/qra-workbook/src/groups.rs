//! The groups that are rows of a table, for a spreadsheet or a map.

use qra_gis::Shape;
use qra_results::{Group, Results, Verdict};
use serde_json::{Map, Value, json};

use crate::features;
use crate::sheet::{Cell, Sheet};

/// Beyond so many hazards, the risk from each is in `results.json` only.
const MOST_HAZARDS: usize = 200;

/// `groups.csv`, and `groups.geojson` if any has a location. There are none without such groups.
pub fn group_files(results: &Results) -> Vec<(&'static str, Vec<u8>)> {
    let mut groups = results.in_order("groups", &results.groups);
    groups.retain(|_, group| group.table.is_some());
    let Some((id, first)) = groups.first() else { return Vec::new() };
    let header: Vec<String> = fields(results, id, first).into_iter().map(|(name, _)| name).collect();
    let cell = |(_, value): (String, Value)| value.as_f64().map_or_else(|| value.as_str().into(), Cell::from);
    let rows = groups.iter().map(|(id, group)| fields(results, id, group).into_iter().map(cell).collect());
    let mut files = vec![(
        "groups.csv",
        Sheet::new("Groups", &Vec::from_iter(header.iter().map(String::as_str)), rows).csv(),
    )];

    let table_of =
        |group: &Group| results.tables.get(group.table.as_ref()?).filter(|_| group.location.is_some());
    if let Some(table) = groups.values().find_map(|group| table_of(group)) {
        let feature = |(id, group): (&&str, &&Group)| {
            let is_alike = table_of(group)
                .is_some_and(|it| (it.is_geographic, it.epsg) == (table.is_geographic, table.epsg));
            let shape =
                group.shape.clone().or_else(|| Shape::point(group.location?.into())).filter(|_| is_alike);
            (shape, Map::from_iter(fields(results, id, group)).into())
        };
        files.extend(
            features::collection(groups.iter().map(feature), table.epsg, None)
                .map(|it| ("groups.geojson", it)),
        );
    }
    files
}

fn fields(results: &Results, id: &str, group: &Group) -> Vec<(String, Value)> {
    let finding = |verdict: &Verdict| {
        let region = verdict.individual_detail.get(id)?.region;
        Some(results.criteria.as_ref()?.regions.get(&region)?.name.clone())
    };
    let (x, y) = group.location.unzip();
    let own = [
        ("id", json!(id.strip_prefix(&format!("{}.", group.family)))),
        ("group", json!(id)),
        ("name", json!(group.title)),
        ("x", json!(x)),
        ("y", json!(y)),
        ("people", json!(group.headcount)),
        ("pll", json!(group.risk.pll)),
        ("economic_loss", json!(group.economic_loss)),
        ("limit", json!(results.verdict.individual_detail.get(id).map(|it| it.limit))),
    ];
    let mut fields: Vec<_> = own.map(|(name, value)| (name.to_owned(), value)).into();
    let options = results.in_order("options", &results.options).into_iter();
    let options = options.map(|(id, it)| (format!("_with_{id}"), &it.individual_risk, &it.verdict));
    for (with, risks, verdict) in
        [(String::new(), &results.individual_risk, &results.verdict)].into_iter().chain(options)
    {
        fields.push((format!("individual_risk{with}"), json!(risks.get(id))));
        fields.push((
            format!("judged_risk{with}"),
            json!(verdict.individual_detail.get(id).map(|it| it.highest)),
        ));
        fields.push((format!("finding{with}"), json!(finding(verdict))));
        fields.extend(
            verdict.property.as_ref().map(|it| (format!("property{with}"), json!(it.groups.get(id)))),
        );
    }
    let by_hazard = results.parts.individual_risk_by_hazard.get(id);
    let of = |hazard: &str| {
        (format!("risk_from_{hazard}"), json!(by_hazard.map(|it| it.get(hazard).unwrap_or(&0.0))))
    };
    fields.extend(results.in_order("hazards", &results.hazards).into_keys().take(MOST_HAZARDS).map(of));
    fields
}
