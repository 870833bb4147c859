//! What the tests of several crates share: small projects written inline, and the examples.
//!
//! Nothing here needs typst, so the tests that use only this are quick to build.

#![expect(clippy::unwrap_used, clippy::panic, reason = "a test fails by panicking")]

use std::path::{Path, PathBuf};
use std::sync::Arc;

use qra_analysis::Results;
use qra_model::{Diagnostics, Folder, Project};
use qra_prose::{Edition, Subject};

/// The single sites in `projects/`.
pub const EXAMPLES: [&str; 8] = [
    "shek-kip-mei",
    "shek-kip-mei-options",
    "embankment-dam",
    "hurricane-shelter",
    "highway-rockfall",
    "building-collapse",
    "house-lot",
    "debris-fan",
];

/// The deep failure at Shek Kip Mei alone, as figure A1 of its paper gives it.
pub const DEEP: &str = include_str!("../projects/shek-kip-mei-deep.toml");

/// Fixed seeds, so that a failure can be repeated.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}

/// The two must agree to a share of the expected value.
#[track_caller]
pub fn close(found: f64, expected: f64, relative: f64) {
    assert!(
        (found - expected).abs() <= relative * expected.abs(),
        "found {found:e}, expected {expected:e} within {relative:e}"
    );
}

/// Puts the first four lines before a project's own. The body starts inside `[project]`.
pub fn project(body: &str) -> String {
    format!("format = 1\n[project]\ntitle = \"Test\"\ndate = 2026-12-20\n{body}\n")
}

/// One hazard that kills `people` with the given frequency.
pub fn one_loss(frequency: &str, people: &str) -> String {
    format!(
        "[groups.all]\npeople = {people}\n[hazards.h]\nfrequency = {frequency}\ntree = 't'\n\
         [[trees.t.outcomes]]\nlethality = {{ all = 1 }}\n"
    )
}

/// The results of a whole project's text, or its errors.
pub fn try_assess(text: &str) -> Result<Results, Diagnostics> {
    qra_analysis::assess(&Project::parse(text)?)
}

/// The results of a [project's body](project) with other files beside it, or its errors.
pub fn assess_with(body: &str, files: &[(&str, &str)]) -> Result<Results, Diagnostics> {
    let text = project(body);
    let files = files.iter().copied().chain([("project.toml", &*text)]);
    let folder: qra_model::MemoryFolder =
        files.map(|(name, text)| (name.into(), text.as_bytes().into())).collect();
    qra_analysis::assess(&Project::read(&folder, "project.toml")?)
}

/// The results of a whole text that must have no error.
#[track_caller]
pub fn assess_text(text: &str) -> Results {
    try_assess(text).unwrap_or_else(|errors| panic!("{errors}"))
}

/// The results of a [project's body](project).
#[track_caller]
pub fn assess(body: &str) -> Results {
    assess_text(&project(body))
}

/// The value of one expression.
#[track_caller]
pub fn evaluate(expression: &str) -> f64 {
    assess(&format!("[parameters]\nx = \"{expression}\"")).parameters["x"]
}

/// The project must fail with one error for each entry, in order, whose text holds all of that entry's `|`
/// parts.
#[track_caller]
pub fn check_errors(body: &str, expected: &[&str]) {
    let errors = try_assess(&project(body)).err().unwrap_or_else(|| panic!("no error in:\n{body}"));
    let found: Vec<String> =
        errors.iter().map(|error| error.render(false)).filter(|text| text.starts_with("error")).collect();
    assert_eq!(found.len(), expected.len(), "{errors}");
    found.iter().zip(expected).for_each(|(found, expected)| has(found, expected));
}

/// The text must hold each of the parts between `|`.
#[track_caller]
pub fn has(text: &str, parts: &str) {
    parts.split('|').for_each(|part| assert!(text.contains(part), "`{part}` is not in:\n{text}"));
}

/// As the terminal shows them.
pub fn warnings(results: &Results) -> String {
    results.warnings.to_string()
}

/// The top of the workspace.
pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap()
}

/// One of the [`EXAMPLES`].
pub fn example_project(name: &str) -> Project {
    Project::read(&Disk(repository().join("projects").join(name)), "project.toml").unwrap()
}

/// Its results.
pub fn example(name: &str) -> Results {
    qra_analysis::assess(&example_project(name)).unwrap_or_else(|errors| panic!("{errors}"))
}

/// A folder of the repository.
pub struct Disk(pub PathBuf);

impl Folder for Disk {
    fn read(&self, path: &str) -> Result<Arc<[u8]>, String> {
        std::fs::read(self.0.join(path)).map(Arc::from).map_err(|why| why.to_string())
    }
}

/// The words of a report, without setting it.
#[track_caller]
pub fn words(subject: &Subject, edition: &Edition) -> String {
    let prose = qra_prose::write(subject, edition, &Default::default(), &mut |_| {
        Ok(vec![qra_prose::Placed { file: "picture".into(), is_landscape: false }])
    });
    prose.unwrap_or_else(|errors| panic!("{errors}")).text
}

/// Those of a site's full report.
#[track_caller]
pub fn report_words(results: &Results) -> String {
    words(&Subject::site(results), &Edition::default())
}
