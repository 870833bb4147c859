//! Small projects, written inline or kept in `cases/`.

use qra_analysis::Results;
use qra_analysis::results::PortfolioResults;
use qra_harness::{Disk, project, repository};
use qra_model::{Amendment, Folder, Portfolio, Project, Setting};

pub(crate) const HONG_KONG: &str = "criteria = 'hk-geo-three-zone'\ndevelopment = 'existing'\n";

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
    Project::parse(&project(body)).unwrap_or_else(|errors| panic!("{errors}"))
}

pub(crate) fn case_project(name: &str, file: &str) -> Project {
    Project::read(&folder(name), &format!("{file}.toml")).unwrap()
}

#[track_caller]
pub(crate) fn case(name: &str, file: &str) -> Results {
    assess_with(case_project(name, file), &[])
}

pub(crate) fn rank(files: &dyn Folder) -> PortfolioResults {
    qra_analysis::assess_portfolio(&Portfolio::read(files, "portfolio.toml").unwrap(), &|_, _| {})
}

pub(crate) fn case_portfolio(name: &str) -> PortfolioResults {
    rank(&folder(name))
}

pub(crate) fn verdict(results: &Results) -> &str {
    results.verdict.overall.as_deref().unwrap()
}

fn folder(name: &str) -> Disk {
    Disk(repository().join("crates/qra-analysis/tests/verdicts/cases").join(name))
}
