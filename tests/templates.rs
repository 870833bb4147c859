//! A firm's copy of the templates keeps working. `format_1/templates` is such a copy, and is never edited.

use std::path::PathBuf;

use qra_harness::{Disk, EXAMPLES, example, has, repository};
use qra_model::{Portfolio, Source};
use qra_report::{Edition, Manuscript};

use crate::site::Site;

fn stored() -> PathBuf {
    repository().join("tests/format_1/templates")
}

fn names() -> Vec<String> {
    let all = stored().read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    all.filter(|name| name != "style.toml").collect()
}

fn edition(names: &[String]) -> Edition {
    let mut edition = Edition::default();
    for name in names {
        let text = std::fs::read_to_string(stored().join(name)).unwrap();
        edition.templates.insert(name.clone(), Source::new(name, text));
    }
    edition
}

#[test]
fn the_stored_templates_give_a_report_whole_and_one_by_one() {
    let sites = EXAMPLES.map(example);
    let folder = Disk(repository().join("projects/hillside-portfolio"));
    let portfolio =
        qra_analysis::assess_portfolio(&Portfolio::read(&folder, "portfolio.toml").unwrap(), &|_, _| {});
    assert_eq!(names().len(), 25);
    for own in names().into_iter().map(|name| vec![name]).chain([names()]) {
        let check = |manuscript: Result<Manuscript, _>, pll: f64| {
            let manuscript =
                manuscript.unwrap_or_else(|errors: qra_model::Diagnostics| panic!("{own:?}: {errors}"));
            has(manuscript.text(), "Summary");
            assert!(pll == 0.0 || manuscript.text().contains(&qra_stats::scientific(pll)), "{own:?}");
            // Only the layout's files reach typst, and setting is slow.
            if own.iter().any(|name| name.ends_with(".typ")) {
                assert!(
                    manuscript
                        .typeset()
                        .unwrap_or_else(|errors| panic!("{own:?}: {errors}"))
                        .starts_with(b"%PDF")
                );
            }
        };
        let mut edition = edition(&own);
        check(qra_report::compose_portfolio(&portfolio, &edition), portfolio.pll);
        for for_client in [false, true] {
            edition.document.control.for_client = for_client;
            sites.iter().for_each(|results| check(qra_report::compose(results, &edition), results.pll));
        }
    }
}

#[test]
fn the_stored_folder_works_from_the_command_line() {
    let site = Site::new();
    site.ok("new dam --kind dam");
    assert!(site.command("report dam --templates").arg(stored()).output().unwrap().status.success());
    site.ok("verify reports/dam/report.pdf");
}

#[test]
fn every_equation_of_the_catalogue_can_be_set_and_a_firms_own_wins() {
    let results = example("building-collapse");
    let parts: String =
        results.equations.iter().map(|it| format!("{{{{ part('equation', id='{}') }}}}\n", it.id)).collect();
    let mut edition = Edition::default();
    edition.templates.insert("report.md".into(), Source::new("report.md", format!("# All\n\n{parts}")));
    let usual = qra_report::compose(&results, &edition).unwrap().typeset().unwrap();
    let own = "#let equations = (poisson: ($x$, \"x\"))";
    edition.templates.insert("equations.typ".into(), Source::new("equations.typ", own));
    assert!(qra_report::compose(&results, &edition).unwrap().typeset().unwrap() != usual);
}
