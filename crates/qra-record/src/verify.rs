//! Recomputes a report from the inputs inside it.

use qra_model::{Correction, Diagnostic, Diagnostics};
use qra_readback::{Reading, Wording};
use serde_json::Value;

use crate::compare::{Change, TOLERANCE, changes};
use crate::json::{entries, items, texts};
use crate::record::Record;

/// What recomputing a report has shown.
#[derive(Debug)]
#[non_exhaustive]
pub struct Verification {
    /// The results as this release computes them.
    pub results: Value,
    /// Where the attached results are not those that their own release gives.
    pub unexplained: Vec<Change>,
    /// Each later correction that changes them, with what it changes.
    pub corrected: Vec<(Correction, Vec<Change>)>,
    /// The warnings of this release that an earlier one did not give in those words.
    pub new_warnings: Vec<String>,
    /// The results as they are attached.
    pub attached: Value,
    /// Each verdict that is no longer the same, under a key that says whose it is.
    pub changed_verdicts: Vec<Change>,
    /// Why this release refuses inputs that an earlier one took. `results` are then those of the corrections that
    /// could be made.
    pub refusal: Option<Diagnostics>,
}

impl Record {
    /// The results as this release computes them, and where the attached ones differ.
    /// A detail that is not attached is no difference, since an earlier release may not have given it.
    pub fn recompute(&self) -> Result<(Value, Vec<Change>), Diagnostics> {
        let recomputed = self.results_without(&[])?;
        let found = differences(&self.json()?, &recomputed);
        Ok((recomputed, found))
    }

    /// The same, with the differences that a release after `version` has made told apart from any others.
    ///
    /// A report of an earlier release is first compared with what that release gave. The corrections are then
    /// made one by one, so each is named only for what it changes, and none can cover for a change of another
    /// kind.
    pub fn verify(&self, version: &str) -> Result<Verification, Diagnostics> {
        let (attached, later) = (self.json()?, Correction::since(version));
        let mut results = self.results_without(&later)?;
        let is_wording = |change: &Change| {
            !later.is_empty()
                && ["warnings[", "reasons[", ".meaning"].iter().any(|it| change.key.contains(it))
        };
        let mut unexplained = differences(&attached, &results);
        unexplained.retain(|change| !is_wording(change));
        let mut corrected = Vec::new();
        let current = if later.is_empty() { Ok(results.clone()) } else { self.results_without(&[]) };
        for (index, &correction) in later.iter().enumerate() {
            if current.as_ref().is_ok_and(|current| *current == results) {
                break;
            }
            // Where the model has no value half way, the next correction takes the credit.
            let Ok(next) = self.results_without(&later[index + 1..]) else { continue };
            let mut found = differences(&as_attached(&results, &attached), &next);
            found.retain(|change| !is_wording(change));
            corrected.extend((!found.is_empty()).then_some((correction, found)));
            results = next;
        }
        let (current, refusal) = match current {
            Ok(current) => (current, None),
            Err(errors) => (results, Some(errors)),
        };
        let known = Vec::from_iter(texts(&attached["warnings"]));
        let new_warnings =
            texts(&current["warnings"]).filter(|it| !later.is_empty() && !known.contains(it)).collect();
        let changed_verdicts = changes(&verdicts(&attached), &verdicts(&current), 0.0);
        Ok(Verification {
            results: current,
            unexplained,
            corrected,
            new_warnings,
            attached,
            changed_verdicts,
            refusal,
        })
    }

    /// Compares the pages of its PDF with its results as they are attached.
    pub fn read_back(&self, pdf: Vec<u8>, wording: Wording) -> Result<Reading, Diagnostic> {
        let sections = self.files.iter().filter(|(path, _)| path.to_lowercase().ends_with(".md"));
        let own: String = sections.map(|(_, bytes)| String::from_utf8_lossy(bytes)).collect();
        qra_readback::read_back(pdf, &self.json()?, wording, &own)
            .map_err(|why| Diagnostic::error(format!("the pages cannot be read: {why}")))
    }

    fn results_without(&self, undone: &[Correction]) -> Result<Value, Diagnostics> {
        let Record { kind, main, files, amendment, .. } = self;
        Ok(Record::assess(*kind, files, main, amendment, undone)?.json()?)
    }
}

fn differences(attached: &Value, recomputed: &Value) -> Vec<Change> {
    let mut found = changes(attached, recomputed, TOLERANCE);
    found.retain(|change| change.old.is_some() || is_essential(&change.key));
    found
}

/// The results without the details that the attached ones lack.
fn as_attached(results: &Value, attached: &Value) -> Value {
    match (results, attached) {
        (Value::Object(all), Value::Object(known)) => all
            .iter()
            .filter_map(|(key, value)| Some((key.clone(), as_attached(value, known.get(key)?))))
            .collect(),
        (Value::Array(all), Value::Array(known)) => {
            let like = |(at, value): (usize, &Value)| {
                known.get(at).or(known.last()).map_or(value.clone(), |it| as_attached(value, it))
            };
            all.iter().enumerate().map(like).collect()
        }
        _ => results.clone(),
    }
}

/// The verdict on the site, and on each option and slope.
fn verdicts(results: &Value) -> Value {
    let options = entries(&results["options"]);
    let options = options.map(|(id, option)| (format!("the option {id}"), &option["verdict"]["overall"]));
    let slopes = items(&results["slopes"]);
    let slopes = slopes
        .map(|slope| (format!("the slope {}", slope["id"].as_str().unwrap_or_default()), &slope["verdict"]));
    let site = ("the site".to_owned(), &results["verdict"]["overall"]);
    [site].into_iter().chain(options).chain(slopes).map(|(whose, verdict)| (whose, verdict.clone())).collect()
}

/// What every report has, so that its absence cannot be put down to an earlier release.
fn is_essential(key: &str) -> bool {
    const TABLES: [&str; 7] =
        ["pll", "fn_curve", "individual_risk", "verdict", "hazards", "fault_trees", "slopes"];
    match key.split_once('.') {
        _ if key.ends_with(']') => true,
        Some(("verdict", part)) => matches!(part, "overall" | "societal"),
        Some((table, id)) => TABLES.contains(&table) && !id.contains('.'),
        None => TABLES.contains(&key),
    }
}
