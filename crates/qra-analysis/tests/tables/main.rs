//! Tables as they are published and saved, through to the risk. All the data are invented.

#![cfg(test)]

mod curves;
mod records;
mod registers;

use qra_analysis::Results;
use qra_harness::{has, one_loss, project};
use qra_model::{Diagnostics, MemoryFolder, Project};

fn folder(files: &[(&str, &[u8])]) -> MemoryFolder {
    files.iter().map(|&(name, bytes)| (name.to_owned(), bytes.into())).collect()
}

/// A project whose loss of life is the value of `expression`, with the file `t.csv` beside it.
fn try_site(expression: &str, parts: &str, table: &str) -> Result<Results, Diagnostics> {
    let text = project(&format!("{}\n{parts}", one_loss(&format!("{expression:?}"), "1")));
    let files = folder(&[("project.toml", text.as_bytes()), ("t.csv", table.as_bytes())]);
    qra_analysis::assess(&Project::read(&files, "project.toml")?)
}

#[track_caller]
fn sound(outcome: Result<Results, Diagnostics>) -> Results {
    outcome.unwrap_or_else(|errors| panic!("{errors}"))
}

#[track_caller]
fn refused(outcome: Result<Results, Diagnostics>, parts: &str) {
    has(&outcome.map(|results| results.pll).unwrap_err().to_string(), parts);
}
