//! The results that two revisions are compared by.

use serde_json::{Map, Value, json};

use crate::json::{entries, items};

/// By section, state of the site and limit.
fn setbacks(results: &Value) -> Value {
    let mut all = Map::new();
    for (id, section) in entries(&results["sections"]) {
        for profile in items(&section["setback"]["profiles"]) {
            let with = profile["option"].as_str().map(|it| format!(" with {it}")).unwrap_or_default();
            let limits = items(&section["setback"]["limits"]).filter_map(Value::as_f64);
            all.extend(
                limits
                    .map(|limit| format!("{id}{with} for {limit:e}"))
                    .zip(items(&profile["setbacks"]).cloned()),
            );
        }
    }
    all.into()
}

pub(crate) fn headlines(results: &Value) -> Value {
    let each = |table: &str, key: &str| -> Value {
        entries(&results[table]).map(|(id, entry)| (id.clone(), json!({ key: entry[key] }))).collect()
    };
    let of_section = |(id, it): (&String, &Value)| {
        (id.clone(), json!({ "factor_of_safety": it["factor_of_safety"], "probability": it["probability"] }))
    };
    let stability: Value = entries(&results["stability"]).map(of_section).collect();
    let slope = |slope: &Value| {
        let id = slope["id"].as_str().unwrap_or_default();
        (id.to_owned(), json!({ "pll": slope["pll"], "verdict": slope["verdict"] }))
    };
    let slopes: Value = items(&results["slopes"]).map(slope).collect();
    let option = |(id, it): (&String, &Value)| {
        let found = json!({
            "pll": it["pll"],
            "individual_risk": it["individual_risk"],
            "verdict": it["verdict"]["overall"],
            "property": it["verdict"]["property"]["class"],
            "property is accepted": it["verdict"]["property"]["is_accepted"],
            "cost_per_life_saved": it["cost_per_life_saved"],
        });
        (id.clone(), found)
    };
    let options: Value = entries(&results["options"]).map(option).collect();
    let spread: Value = ["mean", "p5", "p95"]
        .into_iter()
        .map(|key| (key, results["uncertainty"]["pll"][key].clone()))
        .collect();
    let region = results["verdict"]["region"].as_str().unwrap_or_default();
    let judged = results["verdict"]["individual_detail"].as_object().filter(|it| it.len() > 1);
    let above = judged.map(|all| all.values().filter(|it| it["region"] == "unacceptable").count());
    let programme: Value = ["capital_cost", "pll", "budget_to_mend"]
        .into_iter()
        .map(|key| (key, results["programme"][key].clone()))
        .collect();
    json!({
        "pll": results["pll"],
        "verdict": results["verdict"]["overall"],
        "verdict in words": results["criteria"]["regions"][region]["name"],
        "societal verdict": results["verdict"]["societal"],
        "property": results["verdict"]["property"]["class"],
        "property is accepted": results["verdict"]["property"]["is_accepted"],
        "setbacks": setbacks(results),
        "risk_per_trip": results["risk_per_trip"],
        "above a limit": above,
        "complete": results["complete"],
        "failure_frequency": results["failure_frequency"],
        "individual_risk": results["individual_risk"],
        "hazards": each("hazards", "pll"),
        "fault_trees": each("fault_trees", "probability"),
        "limit_states": each("limit_states", "probability"),
        "stability": stability,
        "economic_loss": results["economic_loss"],
        "options": options,
        "uncertainty.pll": spread,
        "slopes": slopes,
        "programme": programme,
    })
}
