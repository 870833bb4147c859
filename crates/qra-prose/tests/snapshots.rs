//! What each report says, so that a change of wording shows as a difference.
//!
//! These guard against change, and verify no number. `INSTA_UPDATE=always` writes them again.

#![cfg(test)]

use qra_harness::{Disk, EXAMPLES, example, report_words, repository, words};
use qra_model::{MemoryFolder, Portfolio, Project};
use qra_prose::{Edition, Subject};

fn check(name: &str, text: &str) {
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}

fn portfolio_words(portfolio: &Portfolio) -> String {
    let mut edition = Edition::default();
    edition.document = portfolio.document.clone();
    words(&Subject::portfolio(&qra_analysis::assess_portfolio(portfolio, &|_, _| {})), &edition)
}

#[test]
fn the_examples() {
    for name in EXAMPLES {
        let (results, mut edition) = (example(name), Edition::default());
        edition.document = qra_harness::example_project(name).document;
        check(name, &words(&Subject::site(&results), &edition));
        edition.document.control.for_client = true;
        check(&format!("{name}-client"), &words(&Subject::site(&results), &edition));
    }
    let folder = Disk(repository().join("projects/hillside-portfolio"));
    check("hillside-portfolio", &portfolio_words(&Portfolio::read(&folder, "portfolio.toml").unwrap()));
}

#[test]
fn projects_that_reach_the_rarer_sentences() {
    let folder = Disk(repository().join("crates/qra-prose/tests/edges"));
    for file in folder.0.read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()) {
        let results = qra_analysis::assess(&Project::read(&folder, &file).unwrap()).unwrap();
        check(file.trim_end_matches(".toml"), &report_words(&results));
    }
}

#[test]
fn a_portfolio_with_long_lists_and_bad_rows() {
    let model = qra_harness::project(
        "criteria = 'hk-geo-three-zone'\ndevelopment = 'existing'\n[parameters]\nrate = 1e-6\n\
         [economics]\ndiscount_rate = 0.04\n[options.nail]\nparameters.rate = 'rate / 2'\nannual_cost = 50\n\
         [hazards.h]\nfrequency = 'rate'\ntree = 't'\n[[trees.t.outcomes]]\nfatalities = 2",
    );
    let portfolio = "format = 1\n[portfolio]\ntitle = 'Invented'\ndate = 2026-12-20\n\
                     register = 'register.csv'\nmodel = 'model.toml'\ngroup_by = ['district']";
    let rows: String = (1..=105).map(|n| format!("S{n},D{},{n}e-5\n", n % 45)).collect();
    let register = format!("id,district,rate\n{rows}empty,,\nbad,D1,-1\n");
    let files = [("model.toml", &*model), ("portfolio.toml", portfolio), ("register.csv", &register)];
    let folder: MemoryFolder = files.map(|(name, text)| (name.into(), text.as_bytes().into())).into();
    check("long-portfolio", &portfolio_words(&Portfolio::read(&folder, "portfolio.toml").unwrap()));
}
