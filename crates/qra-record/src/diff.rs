//! Two revisions side by side: which inputs changed, and how the results moved.

use std::collections::BTreeSet;

use qra_model::{Diagnostics, Source};
use serde_json::{Map, Value, json};

use crate::compare::{Change, TOLERANCE, changes};
use crate::hash::sha256;
use crate::manifest::FIRM;
use crate::record::Record;
use crate::register_diff::{SlopeChange, slope_changes};

/// What differs between two revisions.
#[derive(Debug)]
#[non_exhaustive]
pub struct Diff {
    /// The inputs. Those in the main file have their own key, and others start with their file's path.
    pub inputs: Vec<Change>,
    /// The potential loss of life and the verdicts of the site and its options, even if they are the same, and other results that moved.
    pub results: Vec<Change>,
    /// Between two portfolios, the slopes that came, went or moved between verdicts.
    pub slopes: Option<Vec<SlopeChange>>,
    /// The warnings that only the new one has.
    pub warnings: BTreeSet<String>,
}

/// What differs between two records.
pub fn diff(old: &Record, new: &Record) -> Result<Diff, Diagnostics> {
    let results = [old.json()?, new.json()?];
    let [before, after] = results.each_ref().map(headlines);
    let ids = [&before, &after].into_iter().flat_map(|it| it["options"].as_object().into_iter().flatten());
    let options: BTreeSet<String> = ids.map(|(id, _)| format!("options.{id}.verdict")).collect();
    let unconditional = |key: String| {
        let [old, new] =
            [&before, &after].map(|it| it.pointer(&format!("/{}", key.replace('.', "/"))).cloned());
        Change { key, old, new }
    };
    let mut always: Vec<Change> = ["pll", "verdict", "verdict in words"]
        .map(String::from)
        .into_iter()
        .chain(options)
        .map(unconditional)
        .collect();
    always.retain(|it| {
        ["pll", "verdict"].contains(&&*it.key)
            || [&it.old, &it.new].iter().any(|it| it.as_ref().is_some_and(Value::is_string))
    });
    let mut moved: Vec<Change> = changes(&before, &after, TOLERANCE).into_iter().flat_map(leaves).collect();
    moved.retain(|change| always.iter().all(|it| it.key != change.key));
    let mut inputs = changes(&inputs(old), &inputs(new), 0.0);
    // A whole file that comes or goes is only named.
    for change in
        inputs.iter_mut().filter(|it| old.files.contains_key(&it.key) != new.files.contains_key(&it.key))
    {
        change.old.iter_mut().chain(&mut change.new).for_each(|it| *it = "(a file)".into());
    }
    // A workbook's hash does not say what changed in it.
    if inputs
        .iter()
        .any(|it| it.new.as_ref().and_then(Value::as_str).is_some_and(|it| it.starts_with("SHA-256")))
    {
        let [old, new] = results.each_ref().map(cells);
        inputs.extend(changes(&old, &new, 0.0));
    }
    Ok(Diff {
        inputs,
        results: always.into_iter().chain(moved).collect(),
        warnings: &warnings(&results[1]) - &warnings(&results[0]),
        slopes: slope_changes([old, new], &results),
    })
}

fn warnings(results: &Value) -> BTreeSet<String> {
    results["warnings"].as_array().into_iter().flatten().filter_map(Value::as_str).map(String::from).collect()
}

/// A whole option that comes or goes, as its values.
fn leaves(change: Change) -> Vec<Change> {
    let Some(Value::Object(whole)) = change.old.as_ref().xor(change.new.as_ref()) else {
        return vec![change];
    };
    let part = |(key, value): (&String, &Value)| {
        let [old, new] = [&change.old, &change.new].map(|side| side.as_ref().map(|_| value.clone()));
        leaves(Change { key: format!("{}.{key}", change.key), old, new })
    };
    whole.iter().filter(|(_, value)| !value.is_null()).flat_map(part).collect()
}

/// A TOML file is its values. A table or a text is its lines, each under its first cell, so that one more row
/// does not change all the rest. Anything else is its hash.
fn inputs(record: &Record) -> Value {
    let mut all = Map::new();
    for (path, bytes) in &record.files {
        let (extension, hash) = (
            path.rsplit('.').next().unwrap_or_default().to_lowercase(),
            json!(format!("SHA-256 {}…", record.sha256_of(path).chars().take(12).collect::<String>())),
        );
        let source = Source::decode(path.clone(), bytes, &mut Diagnostics::default()).ok();
        let value = match source {
            Some(source) if extension == "toml" || *path == record.main => {
                source.text().parse().map_or(hash, |table| plain(toml::Value::Table(table)))
            }
            Some(source) if matches!(extension.as_str(), "csv" | "tsv" | "txt") => {
                let mut rows = Map::new();
                for line in source.text().lines() {
                    let row = rows
                        .entry(line.split([',', ';', '\t']).next().unwrap_or_default())
                        .or_insert(Value::Null);
                    *row = row
                        .as_str()
                        .map_or_else(|| line.to_owned(), |earlier| format!("{earlier} / {line}"))
                        .into();
                }
                rows.into()
            }
            _ => hash,
        };
        match value {
            Value::Object(keys) if *path == record.main => all.extend(keys),
            value => drop(all.insert(path.clone(), value)),
        }
    }
    for (path, bytes) in &record.firm_files {
        all.insert(format!("{FIRM}{path}"), json!(format!("SHA-256 {}…", &sha256(bytes)[..12])));
    }
    all.insert(
        "register".into(),
        record
            .amendment
            .settings
            .iter()
            .map(|setting| (setting.name.clone(), setting.value.clone()))
            .collect(),
    );
    all.into()
}

/// The cells of a project's tables as they were read, by table, row and column.
fn cells(results: &Value) -> Value {
    let ids = |table: &Value| {
        Vec::from_iter(
            table["ids"].as_array().into_iter().flatten().filter_map(Value::as_str).map(str::to_owned),
        )
    };
    let mut all = Map::new();
    for (id, table) in results["tables"].as_object().into_iter().flatten() {
        let numbers = table["columns"]
            .as_object()
            .into_iter()
            .flatten()
            .map(|(name, it)| (name, &it["values"], it["across"].as_str()));
        let texts = table["texts"].as_object().into_iter().flatten().map(|(name, it)| (name, it, None));
        for (name, values, across) in numbers.chain(texts) {
            let columns = across.map_or_else(
                || vec![name.clone()],
                |other| ids(&results["tables"][other]).iter().map(|it| format!("{name} in {it}")).collect(),
            );
            let keys = ids(table)
                .into_iter()
                .flat_map(|row| Vec::from_iter(columns.iter().map(|it| format!("{id}, row {row}: {it}"))));
            all.extend(keys.zip(values.as_array().into_iter().flatten().cloned()));
        }
    }
    all.into()
}

fn plain(value: toml::Value) -> Value {
    match value {
        toml::Value::Table(table) => table.into_iter().map(|(key, value)| (key, plain(value))).collect(),
        toml::Value::Array(list) => list.into_iter().map(plain).collect(),
        toml::Value::Datetime(date) => date.to_string().into(),
        other => json!(other),
    }
}

/// By section, state of the site and limit.
fn setbacks(results: &Value) -> Value {
    let (mut all, list) = (Map::new(), |it: &Value| it.as_array().cloned().unwrap_or_default());
    for (id, section) in results["sections"].as_object().into_iter().flatten() {
        for profile in list(&section["setback"]["profiles"]) {
            let with = profile["option"].as_str().map(|it| format!(" with {it}")).unwrap_or_default();
            let limits = list(&section["setback"]["limits"]).into_iter().filter_map(|it| it.as_f64());
            all.extend(
                limits.map(|limit| format!("{id}{with} for {limit:e}")).zip(list(&profile["setbacks"])),
            );
        }
    }
    all.into()
}

fn headlines(results: &Value) -> Value {
    let each = |table: &str, key: &str| -> Value {
        results[table]
            .as_object()
            .into_iter()
            .flatten()
            .map(|(id, entry)| (id.clone(), json!({ key: entry[key] })))
            .collect()
    };
    let of_section = |(id, it): (&String, &Value)| {
        (id.clone(), json!({ "factor_of_safety": it["factor_of_safety"], "probability": it["probability"] }))
    };
    let stability: Value = results["stability"].as_object().into_iter().flatten().map(of_section).collect();
    let slope = |slope: &Value| {
        let id = slope["id"].as_str().unwrap_or_default();
        (id.to_owned(), json!({ "pll": slope["pll"], "verdict": slope["verdict"] }))
    };
    let slopes: Value = results["slopes"].as_array().into_iter().flatten().map(slope).collect();
    let option = |(id, it): (&String, &Value)| {
        let (verdict, per_life) = (&it["verdict"]["overall"], &it["cost_per_life_saved"]);
        (
            id.clone(),
            json!({ "pll": it["pll"], "individual_risk": it["individual_risk"], "verdict": verdict, "property": it["verdict"]["property"]["class"], "property is accepted": it["verdict"]["property"]["is_accepted"], "cost_per_life_saved": per_life }),
        )
    };
    let options: Value = results["options"].as_object().into_iter().flatten().map(option).collect();
    let spread: Value = ["mean", "p5", "p95"]
        .into_iter()
        .map(|key| (key, results["uncertainty"]["pll"][key].clone()))
        .collect();
    json!({
        "pll": results["pll"],
        "verdict": results["verdict"]["overall"],
        "verdict in words": results["criteria"]["regions"][results["verdict"]["region"].as_str().unwrap_or_default()]["name"],
        "societal verdict": results["verdict"]["societal"],
        "property": results["verdict"]["property"]["class"],
        "property is accepted": results["verdict"]["property"]["is_accepted"],
        "setbacks": setbacks(results),
        "risk_per_trip": results["risk_per_trip"],
        "above a limit": results["verdict"]["individual_detail"].as_object().filter(|it| it.len() > 1).map(|all| all.values().filter(|it| it["region"] == "unacceptable").count()),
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
        "programme": Value::from_iter(["capital_cost", "pll", "budget_to_mend"].map(|key| (key, results["programme"][key].clone()))),
    })
}
