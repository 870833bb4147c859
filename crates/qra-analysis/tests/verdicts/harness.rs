//! Small projects, written inline or kept in `cases/`.

use std::path::Path;

use qra_analysis::Results;
use qra_analysis::results::PortfolioResults;
use qra_model::{Amendment, MemoryFolder, Portfolio, Project, Setting};

pub(crate) const HONG_KONG: &str = "criteria = 'hk-geo-three-zone'\ndevelopment = 'existing'\n";

#[track_caller]
pub(crate) fn close(found: f64, expected: f64, relative: f64) {
    assert!(
        (found - expected).abs() <= relative * expected.abs(),
        "found {found:e}, expected {expected:e} within {relative:e}"
    );
}

/// The text must hold each of the parts between `|`.
#[track_caller]
pub(crate) fn has(text: &str, parts: &str) {
    parts.split('|').for_each(|part| assert!(text.contains(part), "`{part}` is not in:\n{text}"));
}

/// The body starts inside `[project]`.
pub(crate) fn text(body: &str) -> String {
    format!("format = 1\n[project]\ntitle = 'Test'\ndate = 2026-12-20\n{body}\n")
}

#[track_caller]
pub(crate) fn assess_with(mut project: Project, settings: &[(&str, f64)]) -> Results {
    let setting = |(name, value): &(&str, f64)| Setting {
        name: (*name).into(),
        value: format!("{value:?}"),
        source: "--set".into(),
    };
    let mut amendment = Amendment::default();
    amendment.settings = settings.iter().map(setting).collect();
    project.amend(&amendment);
    qra_analysis::assess(&project).unwrap_or_else(|errors| panic!("{errors}"))
}

#[track_caller]
pub(crate) fn parse(body: &str) -> Project {
    Project::parse(&text(body)).unwrap_or_else(|errors| panic!("{errors}"))
}

#[track_caller]
pub(crate) fn assess(body: &str) -> Results {
    assess_with(parse(body), &[])
}

fn folder(name: &str) -> MemoryFolder {
    let entries =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/verdicts/cases").join(name).read_dir().unwrap();
    let files = entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    files
        .map(|path| {
            (path.file_name().unwrap().to_str().unwrap().to_owned(), std::fs::read(&path).unwrap().into())
        })
        .collect()
}

pub(crate) fn case_project(name: &str, file: &str) -> Project {
    Project::read(&folder(name), &format!("{file}.toml")).unwrap()
}

#[track_caller]
pub(crate) fn case(name: &str, file: &str) -> Results {
    assess_with(case_project(name, file), &[])
}

pub(crate) fn rank(files: &MemoryFolder) -> PortfolioResults {
    qra_analysis::assess_portfolio(&Portfolio::read(files, "portfolio.toml").unwrap(), &|_, _| {})
}

pub(crate) fn case_portfolio(name: &str) -> PortfolioResults {
    rank(&folder(name))
}

pub(crate) fn verdict(results: &Results) -> &str {
    results.verdict.overall.as_deref().unwrap()
}

pub(crate) fn warnings(results: &Results) -> String {
    results.warnings.to_string()
}
