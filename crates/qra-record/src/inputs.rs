//! A record's inputs, as values that can be compared.

use qra_model::{Diagnostics, Source};
use serde_json::{Map, Value, json};

use crate::hash::sha256;
use crate::json::{entries, items, texts};
use crate::manifest::FIRM;
use crate::record::Record;

/// A TOML file is its values. A table or a text is its lines, each under its first cell, so that one more row
/// does not change all the rest. Anything else is its hash.
pub(crate) fn inputs(record: &Record) -> Value {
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
pub(crate) fn cells(results: &Value) -> Value {
    let mut all = Map::new();
    for (id, table) in entries(&results["tables"]) {
        let numbers =
            entries(&table["columns"]).map(|(name, it)| (name, &it["values"], it["across"].as_str()));
        let words = entries(&table["texts"]).map(|(name, it)| (name, it, None));
        for (name, values, across) in numbers.chain(words) {
            let columns = across.map_or_else(
                || vec![name.clone()],
                |other| texts(&results["tables"][other]["ids"]).map(|it| format!("{name} in {it}")).collect(),
            );
            let keys = texts(&table["ids"])
                .flat_map(|row| Vec::from_iter(columns.iter().map(|it| format!("{id}, row {row}: {it}"))));
            all.extend(keys.zip(items(values).cloned()));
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
