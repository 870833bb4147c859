//! A firm's copy of the templates keeps working. `format_1/templates` is such a copy, and is never edited.

use std::collections::BTreeSet;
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

#[test]
fn a_firms_own_names_neither_hide_ours_nor_are_changed() {
    // Every word of the built-in templates that is not a name of 0.1.0's, or one of the newer `qra_` ones.
    let (results, mut edition) = (example("shek-kip-mei-options"), Edition::default());
    let words = |text: &str| -> BTreeSet<String> {
        let words = text.split(|c: char| !c.is_ascii_lowercase() && c != '_');
        words.filter(|word| word.len() > 3 && !word.starts_with("qra_")).map(str::to_owned).collect()
    };
    let ours: String = edition.templates.iter().map(|(_, text)| text).collect();
    let taken =
        words(&(results.to_json() + " charts ranked_hazards document firm version input_files attached"));
    let set_in_0_1_0 = words("kind cover_facts words bases revision part loop none true false else self");
    let mut own = words(&(ours + " view table_row"));
    own.retain(|word| !taken.contains(word) && !set_in_0_1_0.contains(word));
    own.extend(["summary", "models", "labels"].map(String::from));
    let each = |line: fn(&String) -> String| own.iter().map(line).collect::<String>();
    let report = std::fs::read_to_string(stored().join("report.md")).unwrap();
    let text = each(|name| format!("{{% set {name} = 'ours' %}}\n"))
        + &report
        + "\n\nKept: "
        + &each(|name| format!("{{{{ {name} }}}} "));
    edition.templates.insert("report.md".into(), Source::new("report.md", text));
    let manuscript = qra_report::compose(&results, &edition).unwrap_or_else(|errors| panic!("{errors}"));
    has(manuscript.text(), &format!("Kept:{}", " ours".repeat(own.len())));
}

#[test]
fn a_firms_template_reads_what_the_sections_of_0_1_0_set() {
    let reads = "{{ [highest, margin, leader.title, driver.number, region.name, figures, best.title, people, \
                 limits, detail, costed | length, amount(1), money, last, stride, most, outcomes | length, \
                 doubtful, methods | length, joined, u.samples, line(limits.upper), revision] | string }}";
    let report = std::fs::read_to_string(stored().join("report.md")).unwrap() + "\n\nRead: " + reads;
    let mut project =
        qra_model::Project::read(&Disk(repository().join("projects/shek-kip-mei-options")), "project.toml")
            .unwrap();
    project.sampling.requested = true;
    let results = qra_analysis::assess(&project).unwrap();
    let [whole, alone] = [names(), Vec::new()].map(|own| {
        let mut edition = edition(&own);
        edition.templates.insert("report.md".into(), Source::new("report.md", report.clone()));
        let manuscript = qra_report::compose(&results, &edition).unwrap_or_else(|errors| panic!("{errors}"));
        manuscript.text().split("Read: ").nth(1).unwrap().to_owned()
    });
    has(&whole, &results.ranked_hazards()[0].1.title);
    assert_eq!(alone, whole);
}

#[test]
#[cfg(target_os = "linux")]
fn a_template_whose_name_has_capitals_is_warned_of() {
    let site = Site::new();
    site.write("firm/Summary.md", "Ours").ok("new a");
    has(&site.ok("report a --templates firm").err, "is not used in place of summary.md");
}
