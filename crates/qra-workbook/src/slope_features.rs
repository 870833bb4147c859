//! A portfolio's slopes as GeoJSON.

use std::collections::HashMap;

use qra_gis::Shape;
use qra_results::{AfterWorks, PortfolioResults, Work};
use serde_json::{Value, json};

use crate::features;

/// A name that is taken already is marked with `whose` it is.
fn add_property(properties: &mut Value, name: &str, value: Value, whose: &str) {
    let name = if properties.get(name).is_some() { format!("{name} ({whose})") } else { name.to_owned() };
    properties[name] = value;
}

fn describe<'a>(properties: &mut Value, attributes: impl IntoIterator<Item = (&'a String, &'a String)>) {
    attributes
        .into_iter()
        .for_each(|(heading, text)| add_property(properties, heading, json!(text), "register"));
}

/// A feature of a layer is written back whatever its system, and whether or not it was assessed.
pub(crate) fn geojson(results: &PortfolioResults) -> Option<Vec<u8>> {
    let works: HashMap<&str, &Work> =
        results.programme.iter().flat_map(|it| &it.works).map(|it| (&*it.id, it)).collect();
    let is_layer = results.slopes.iter().any(|it| it.shape.is_some());
    let assessed = results.slopes.iter().filter_map(|slope| {
        let shape = slope
            .shape
            .clone()
            .or_else(|| Shape::point(slope.location.filter(|_| results.geographic)?.into()));
        let mut properties = json!({
            "id": slope.id, "name": slope.name, "rank": slope.rank, "pll": slope.pll,
            "individual_risk": slope.individual_risk, "verdict": slope.verdict, "model": slope.model,
        });
        describe(&mut properties, &slope.attributes);
        let mut add = |name: &str, value: Value| add_property(&mut properties, name, value, "results");
        add("mean_pll", json!(slope.mean_pll));
        add("judged_individual_risk", json!(slope.judged_individual_risk));
        add("graver_finding", json!(slope.graver));
        add("highest_individual_risk", json!(slope.highest_individual_risk));
        add("not_judged", json!(slope.not_judged || slope.region.is_none()));
        if results.programme.is_some() {
            let work = works.get(&*slope.id);
            add("work", json!(work.map(|it| &it.option)));
            add("work_capital_cost", json!(work.map(|it| it.capital_cost)));
            add("work_year", json!(work.and_then(|it| it.year)));
            add("after_works", json!(slope.after_works.map(AfterWorks::words)));
        }
        (is_layer || shape.is_some()).then_some((shape, properties))
    });
    let others = results.not_assessed.iter().filter(|it| it.shape.is_some()).map(|it| {
        let mut properties = json!({ "id": it.id, "not_assessed": it.reasons.join("; ") });
        describe(&mut properties, &it.attributes);
        (it.shape.clone(), properties)
    });
    features::collection(assessed.chain(others), results.epsg, Some(results.complete))
}
