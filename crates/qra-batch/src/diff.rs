//! Two revisions side by side: which inputs changed, and how the results moved.

use std::path::Path;

use qra_model::{Amendment, Diagnostic, Diagnostics, Source};
use serde_json::{Map, Value, json};

use crate::compare::{Change, changes};
use crate::record::Record;
use crate::stamp::sha256;
use crate::{Attached, DiskFolder};

/// What differs between two revisions.
#[derive(Debug)]
#[non_exhaustive]
pub struct Diff {
    /// The inputs. Those in the main file have their own key, and others start with their file's path.
    pub inputs: Vec<Change>,
    /// The potential loss of life and the verdict, even if they are the same, and other results that moved.
    pub results: Vec<Change>,
}

/// Each path is a project, a portfolio, a report, or a folder with a report. A report's results are taken as attached.
pub fn diff(old: &Path, new: &Path) -> Result<Diff, Diagnostics> {
    let (old, new) = (open(old)?, open(new)?);
    let (before, after) = (headlines(&old.json()?), headlines(&new.json()?));
    let always = ["pll", "verdict"].map(|key| Change {
        key: key.into(),
        old: before.get(key).cloned(),
        new: after.get(key).cloned(),
    });
    let moved = changes(&before, &after, crate::verify::TOLERANCE)
        .into_iter()
        .filter(|change| change.key != "pll" && change.key != "verdict");
    Ok(Diff {
        inputs: changes(&inputs(&old), &inputs(&new), 0.0),
        results: always.into_iter().chain(moved).collect(),
    })
}

fn open(path: &Path) -> Result<Record, Diagnostics> {
    let is_source = ["project.toml", "portfolio.toml"].iter().any(|name| path.join(name).exists());
    let mut reports = [path.to_owned(), path.join("report.pdf"), path.join("portfolio.pdf")].into_iter();
    if let Some(pdf) = reports.find(|file| {
        !is_source && file.is_file() && file.extension().is_some_and(|it| it.eq_ignore_ascii_case("pdf"))
    }) {
        let attached = Attached::read(&pdf)?;
        return match attached.faults.first() {
            Some(fault) => Err(Diagnostic::error(format!("in {}, {fault}", pdf.display()))
                .hint("`qra verify` lists what has been changed")
                .into()),
            None => Ok(attached.record),
        };
    }
    let job = crate::one_job(path)?;
    let (folder, name) = DiskFolder::around(&job.file);
    Record::assess(job.kind, &folder, &name, &Amendment::default(), &[])
}

/// A TOML file is its values. A table or a text is its lines, each under its first cell, so that one more row
/// does not change all the rest. Anything else is its hash.
fn inputs(record: &Record) -> Value {
    let mut all = Map::new();
    for (path, bytes) in &record.files {
        let (extension, hash) = (
            path.rsplit('.').next().unwrap_or_default().to_lowercase(),
            json!(format!("SHA-256 {}…", &sha256(bytes)[..12])),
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

fn plain(value: toml::Value) -> Value {
    match value {
        toml::Value::Table(table) => table.into_iter().map(|(key, value)| (key, plain(value))).collect(),
        toml::Value::Array(list) => list.into_iter().map(plain).collect(),
        toml::Value::Datetime(date) => date.to_string().into(),
        other => json!(other),
    }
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
    let slopes = results["slopes"].as_array().into_iter().flatten();
    json!({
        "pll": results["pll"],
        "verdict": results["verdict"]["overall"],
        "societal verdict": results["verdict"]["societal"],
        "complete": results["complete"],
        "failure_frequency": results["failure_frequency"],
        "individual_risk": results["individual_risk"],
        "hazards": each("hazards", "pll"),
        "fault_trees": each("fault_trees", "probability"),
        "limit_states": each("limit_states", "probability"),
        "options": each("options", "cost_per_life_saved"),
        "uncertainty.pll": (["mean", "p5", "p95"].into_iter().map(|key| (key, results["uncertainty"]["pll"][key].clone())).collect::<Value>()),
        "slopes": slopes.map(|slope| (slope["id"].as_str().unwrap_or_default(), json!({ "pll": slope["pll"], "verdict": slope["verdict"] }))).collect::<Value>(),
    })
}
