//! Parts of `results.json`.

use serde_json::Value;

pub(crate) fn numbers<'a>(values: impl IntoIterator<Item = &'a Value>) -> Vec<f64> {
    values.into_iter().filter_map(Value::as_f64).collect()
}

pub(crate) fn entries(table: &Value) -> impl Iterator<Item = (&String, &Value)> {
    table.as_object().into_iter().flatten()
}

pub(crate) fn title(entry: &Value) -> &str {
    entry["title"].as_str().unwrap_or_default()
}

pub(crate) fn region<'a>(results: &'a Value, verdict: &Value) -> Option<&'a str> {
    results["criteria"]["regions"][verdict["region"].as_str()?]["name"].as_str()
}

/// At the point estimates, and as it is judged.
pub(crate) fn highest_individual(state: &Value) -> Vec<f64> {
    let at_point = numbers(entries(&state["individual_risk"]).map(|(_, risk)| risk));
    let judged = entries(&state["individual_risk"]).filter_map(|(id, risk)| {
        state["verdict"]["individual_detail"][id]["risk"].as_f64().or(risk.as_f64())
    });
    [judged.reduce(f64::max), at_point.into_iter().reduce(f64::max)].into_iter().flatten().collect()
}

/// Of each risk to its limit.
pub(crate) fn ratios(verdict: &Value) -> Vec<f64> {
    let individual = entries(&verdict["individual_detail"]).map(|(_, it)| &it["ratio"]);
    let found = list(&verdict["findings"]).iter().map(|it| &it["individual_ratio"]);
    let mut all = numbers(
        individual
            .chain(found)
            .chain([&verdict["societal_detail"]["upper_ratio"], &verdict["nearest"]["upper_ratio"]]),
    );
    all.sort_by(|a, b| b.total_cmp(a));
    all
}

pub(crate) fn list(entries: &Value) -> &[Value] {
    entries.as_array().map_or(&[], Vec::as_slice)
}

/// One column for each key.
pub(crate) fn each(entry: &Value, keys: &[&str]) -> Vec<Vec<f64>> {
    keys.iter().map(|key| numbers([&entry[key]])).collect()
}
