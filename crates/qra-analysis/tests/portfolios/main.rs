//! Many slopes: their works, the events that they share, and their GIS layers. All the data are invented.

#![cfg(test)]

mod layers;
mod programme;
mod shared;

use qra_harness::project;
use qra_model::{Diagnostics, MemoryFolder, Portfolio};
use qra_results::PortfolioResults;

/// `files` gets the portfolio, with `keys`, and its model.
fn try_assess(mut files: MemoryFolder, keys: &str, model: &str) -> Result<PortfolioResults, Diagnostics> {
    let text =
        format!("format = 1\n[portfolio]\ntitle = 'P'\ndate = 2026-12-20\nmodel = 'model.toml'\n{keys}");
    files.insert("portfolio.toml".into(), text.as_bytes().into());
    files.insert("model.toml".into(), project(model).as_bytes().into());
    Ok(qra_analysis::assess_portfolio(&Portfolio::read(&files, "portfolio.toml")?, &|_, _| {}))
}

fn try_register(keys: &str, model: &str, rows: &str) -> Result<PortfolioResults, Diagnostics> {
    let files = MemoryFolder::from([("slopes.csv".into(), rows.as_bytes().into())]);
    try_assess(files, &format!("register = 'slopes.csv'\n{keys}"), model)
}

#[track_caller]
fn whole(outcome: Result<PortfolioResults, Diagnostics>) -> PortfolioResults {
    let results = outcome.unwrap_or_else(|errors| panic!("{errors}"));
    assert!(results.complete, "{}", results.errors);
    results
}

#[track_caller]
fn register(keys: &str, model: &str, rows: &str) -> PortfolioResults {
    whole(try_register(keys, model, rows))
}
