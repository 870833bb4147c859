//! Files as they were stored in format 1. Never edit them: every later release must open them, with these results.
//!
//! They guard against change, and verify nothing; the published cases do that.

use std::path::PathBuf;

use qra_harness::{close, has, repository};
use serde_json::Value;

use crate::site::Site;

fn folder() -> PathBuf {
    repository().join("tests/format_1")
}

/// Keys may be added, and the wording of a warning or of a region's meaning may improve.
/// Gives the keys whose values have changed.
pub(crate) fn changed(key: &str, stored: &Value, found: &Value) -> Vec<String> {
    match (stored, found) {
        (Value::Object(stored), _) => {
            let inner = |(name, value): (&String, &Value)| {
                let key = if key.is_empty() { name.clone() } else { format!("{key}.{name}") };
                found.get(name).map_or_else(|| vec![key.clone()], |found| changed(&key, value, found))
            };
            stored.iter().flat_map(inner).collect()
        }
        (Value::Array(stored), Value::Array(found)) if stored.len() == found.len() => {
            let pairs = stored.iter().zip(found).zip(1..).filter(|_| key != "warnings");
            pairs.flat_map(|((stored, found), at)| changed(&format!("{key}[{at}]"), stored, found)).collect()
        }
        _ if stored.as_f64().zip(found.as_f64()).is_some_and(|(a, b)| (a - b).abs() <= 1e-9 * a.abs()) => {
            Vec::new()
        }
        _ if stored == found || key.starts_with("criteria.regions.") && key.ends_with(".meaning") => {
            Vec::new()
        }
        _ => vec![key.to_owned()],
    }
}

fn at<'v>(results: &'v Value, key: &str) -> &'v Value {
    let parts = key.split(['.', '[', ']']).filter(|part| !part.is_empty());
    parts.fold(results, |value, part| {
        part.parse().map_or_else(|_| &value[part], |place: usize| &value[place - 1])
    })
}

#[test]
fn stored_projects_give_their_stored_results_but_for_the_listed_corrections() {
    let listed: Value =
        toml::from_str(&std::fs::read_to_string(folder().join("corrections.toml")).unwrap()).unwrap();
    let paths = folder().read_dir().unwrap().map(|entry| entry.unwrap().path());
    let projects: Vec<PathBuf> = paths.filter(|path| path.join("results.json").exists()).collect();
    assert_eq!(projects.len(), 6);
    for project in projects {
        let output = Site::new().command("run --json").arg(&project).current_dir(folder()).output().unwrap();
        let stored = serde_json::from_slice(&std::fs::read(project.join("results.json")).unwrap()).unwrap();
        let found = serde_json::from_slice(&output.stdout).unwrap();
        let mut changes = changed("", &stored, &found);
        let is_own = |entry: &&Value| project.ends_with(entry["project"].as_str().unwrap());
        for entry in listed["corrected"].as_array().unwrap().iter().filter(is_own) {
            let (key, before) = (entry["key"].as_str().unwrap(), changes.len());
            changes.retain(|change| !change.starts_with(key));
            assert!(changes.len() < before, "{key} has not changed");
            for (name, now) in entry["now"].as_object().into_iter().flatten() {
                close(at(&found, key)[name].as_f64().unwrap(), now.as_f64().unwrap(), 1e-9);
            }
        }
        assert_eq!(changes, [""; 0], "{}", project.display());
    }
}

#[test]
fn a_stored_report_verifies() {
    let site = Site::new();
    has(
        &site.write("a.pdf", std::fs::read(folder().join("report.pdf")).unwrap()).ok("verify a.pdf").out,
        "no differences",
    );
}

/// The report is of an invented project that every correction of 0.2.0 changes.
#[test]
fn a_report_that_is_since_corrected_is_not_taken_for_tampered() {
    let site = Site::new();
    site.write("a.pdf", std::fs::read(folder().join("corrected-report.pdf")).unwrap());
    let printed = site.fails("verify a.pdf", "SUPERSEDED: the report is as release 0.1.0 wrote it").out;
    assert!(!printed.contains("DIFFERS") && !printed.contains("FAILED"), "{printed}");
    for correction in qra_model::Correction::ALL.iter().filter(|it| it.release() == "0.2.0") {
        has(&printed, &format!("CORRECTED in 0.2.0 ({})", correction.name()));
    }
}
