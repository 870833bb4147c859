//! The differences between two trees of values.

use serde_json::Value;

/// Two machines may round the last digits differently.
pub const TOLERANCE: f64 = 1e-9;

/// One value that differs.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Change {
    /// Its dotted key. A list's entries are counted from 1.
    pub key: String,
    /// What it was; none if it was not there.
    pub old: Option<Value>,
    /// What it is; none if it is gone.
    pub new: Option<Value>,
}

/// Numbers are the same if they are within `tolerance` of each other, relative to their size.
pub(crate) fn changes(old: &Value, new: &Value, tolerance: f64) -> Vec<Change> {
    let mut found = Vec::new();
    compare(String::new(), Some(old), Some(new), tolerance, &mut found);
    found
}

fn compare(key: String, old: Option<&Value>, new: Option<&Value>, tolerance: f64, found: &mut Vec<Change>) {
    match old.zip(new) {
        Some((Value::Object(old), Value::Object(new))) => {
            for name in old.keys().chain(new.keys().filter(|name| !old.contains_key(*name))) {
                compare(
                    if key.is_empty() { name.clone() } else { format!("{key}.{name}") },
                    old.get(name),
                    new.get(name),
                    tolerance,
                    found,
                );
            }
        }
        Some((Value::Array(old), Value::Array(new))) => {
            (0..old.len().max(new.len())).for_each(|at| {
                compare(format!("{key}[{}]", at + 1), old.get(at), new.get(at), tolerance, found)
            });
        }
        Some((a, b))
            if a == b
                || a.as_f64().zip(b.as_f64()).is_some_and(|(a, b)| (a - b).abs() <= tolerance * a.abs()) => {}
        _ => found.push(Change { key, old: old.cloned(), new: new.cloned() }),
    }
}
