//! Two revisions side by side: which inputs changed, and how the results moved.

use std::collections::BTreeSet;

use qra_model::Diagnostics;
use serde_json::Value;

use crate::compare::{Change, TOLERANCE, changes};
use crate::headlines::headlines;
use crate::inputs::{cells, inputs};
use crate::json::{entries, texts};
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
    let ids = [&before, &after].into_iter().flat_map(|it| entries(&it["options"]));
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
    let [known, warnings] = results.each_ref().map(|it| BTreeSet::from_iter(texts(&it["warnings"])));
    Ok(Diff {
        inputs,
        results: always.into_iter().chain(moved).collect(),
        warnings: &warnings - &known,
        slopes: slope_changes([old, new], &results),
    })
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
