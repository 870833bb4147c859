//! No run damages an input, another project's reports, or its own last ones.

use qra_batch::{LockedFolder, PortfolioRun, Presentation, Selection};
use qra_harness::{close, has, one_loss, project};

use crate::site::Site;

const TREES: &str = "<opsa-mef><!-- notes --><define-fault-tree name='f'><define-gate name='g'><or>\
    <basic-event name='a'/><basic-event name='b'/></or></define-gate></define-fault-tree><model-data>\
    <define-basic-event name='a'><float value='0.1'/></define-basic-event>\
    <define-basic-event name='b'><float value='0.1'/></define-basic-event></model-data></opsa-mef>";

fn with_trees(file: &str) -> String {
    project(&format!("[open_psa]\nfiles = ['{file}']"))
}

fn names(site: &Site, folder: &str) -> Vec<String> {
    let entries = site.path(folder).read_dir().unwrap().flatten();
    let mut names: Vec<String> = entries.map(|entry| entry.file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn no_output_replaces_an_input() {
    let site = Site::new();
    site.portfolio("p", "ranking.csv", "id,rate\nA,0.1\n");
    site.fails("report p --out . --top 0", "ranking.csv is an input");
    assert_eq!(names(&site, "p"), ["model.toml", "portfolio.toml", "ranking.csv"]);
    close(site.pll("p"), 0.1, 1e-12);

    site.portfolio("q", "slopes/A/scenarios.csv", "id,rate\nA,0.1\n")
        .fails("report q --out .", "is an input");
    close(site.pll("q"), 0.1, 1e-12);

    site.write("s/project.toml", with_trees("fault-trees.xml")).write("s/fault-trees.xml", TREES);
    for line in [
        "report s --out .",
        "fault-tree s --export s/fault-trees.xml",
        "fault-tree s --export s/../s/project.toml",
    ] {
        site.fails(line, "is an input");
    }
    assert_eq!(
        [site.text("s/fault-trees.xml"), site.text("s/project.toml")],
        [TREES, &with_trees("fault-trees.xml")]
    );
}

#[test]
fn nor_the_input_of_another_job() {
    let site = Site::new();
    site.portfolio("p", "a/scenarios.csv", "id,rate\nA,0.1\n")
        .write("a/project.toml", project(&one_loss("1", "1")));
    site.fails("report a p --out p --top 0", "scenarios.csv is an input");
    close(site.pll("p"), 0.1, 1e-12);
}

#[test]
fn an_old_output_is_retired_unless_it_is_read_or_edited() {
    for (change, is_kept) in [("nothing", false), ("read", true), ("edited", true)] {
        let site = Site::new();
        site.write("s/project.toml", with_trees("own.xml")).write("s/own.xml", TREES).ok("report s --out .");
        let section = if change == "read" { "[document]\nopening = ['fault-trees.xml']\n" } else { "" };
        site.write("s/project.toml", project(&(section.to_owned() + &one_loss("1", "1"))));
        (change == "edited").then(|| site.write("s/fault-trees.xml", TREES));
        site.ok("report s --out .");
        assert_eq!(site.path("s/fault-trees.xml").exists(), is_kept, "{change}");
    }
}

#[test]
fn a_file_that_cannot_be_replaced_leaves_all_as_they_were() {
    let site = Site::new();
    site.write("a/project.toml", project(&one_loss("1e-5", "2"))).ok("report a");
    // The charts are moved in after the results, and cannot be where a file has their folder's name.
    std::fs::remove_dir_all(site.path("reports/a/charts")).unwrap();
    site.write("reports/a/charts", "");
    let all = || {
        names(&site, "reports/a")
            .iter()
            .map(|name| site.read(&format!("reports/a/{name}")))
            .collect::<Vec<_>>()
    };
    let before = all();
    site.edit("a/project.toml", "1e-5", "5e-5").fails("report a", "cannot write|no report was written");
    assert!(before == all());
}

#[test]
fn a_second_run_waits_for_the_first() {
    use std::io::BufRead;
    let site = Site::new();
    site.portfolio("p", "slopes.csv", "id,rate\nA,0.1\n");
    let first = LockedFolder::take(&site.path("reports/p"), &|| {}).unwrap();
    site.write("reports/p/results.json", "first");
    let mut second = site.command("report p --top 0").stderr(std::process::Stdio::piped()).spawn().unwrap();
    let mut said = std::io::BufReader::new(second.stderr.take().unwrap()).lines();
    has(&said.next().unwrap().unwrap(), "Waiting for another run");
    assert_eq!(site.text("reports/p/results.json"), "first");
    drop(first);
    assert!(second.wait().unwrap().success());
    close(site.json("reports/p/results.json")["pll"].as_f64().unwrap(), 0.1, 1e-12);
}

#[test]
fn a_slope_is_never_reported_from_other_bytes_than_it_was_ranked_with() {
    let site = Site::new();
    site.portfolio("p", "slopes.csv", "id,rate\nA,0.1\n")
        .write("firm/style.toml", "format = 1\n[style]\nfirm = 'A'");
    let (file, out, mut presentation) =
        (site.path("p/portfolio.toml"), site.path("out"), Presentation::default());
    presentation.templates = Some(site.path("firm"));
    let portfolio = qra_batch::load_portfolio(&file).unwrap();
    let results = qra_analysis::assess_portfolio(&portfolio, &|_, _| {});
    let run = PortfolioRun {
        file: &file,
        portfolio: &portfolio,
        results: &results,
        out: &out,
        presentation: &presentation,
    };
    let task = run.due(&Selection::default()).unwrap().tasks.remove(0);
    for (file, old, new) in [("p/model.toml", "factor = 1", "factor = 2"), ("firm/style.toml", "'A'", "'B'")]
    {
        site.edit(file, old, new);
        has(&task.run(&|_, _| {}).to_string(), "has changed during this run");
        site.edit(file, new, old);
    }
    assert!(!out.exists() && !task.run(&|_, _| {}).has_errors());
    assert_eq!(run.due(&Selection::default()).unwrap().current, 1);
}

#[test]
fn another_projects_report_is_not_replaced_or_left_behind_in_silence() {
    let site = Site::new();
    for name in ["north/a", "south/a"] {
        site.write(&format!("{name}/project.toml"), project(&one_loss("1e-5", "2")));
    }
    site.ok("report north/a");
    assert!(!site.ok("report north/../north/a").err.contains("replaced"));
    let said = |line: &str| site.ok(line).err.replace('\\', "/");
    has(&said("report south/a"), "the outputs of north/a/project.toml in reports/a are replaced");
    has(&said("report ."), "reports/a holds an old report of south/a/project.toml, whose outputs now go to");
    std::fs::remove_dir_all(site.path("north")).unwrap();
    has(&said("report ."), "reports/north/a holds an old report of north/a/project.toml, which is no longer");
    site.portfolio("east/a", "slopes.csv", "id,rate\nA,0.1\n");
    has(&said("report east/a --top 0"), "are replaced by those of east/a/portfolio.toml");
}

#[test]
fn a_file_that_no_run_wrote_is_kept_when_an_output_takes_its_name() {
    let site = Site::new();
    site.write("a/project.toml", project(&one_loss("1e-5", "2"))).write("a/calculation.xlsx", "mine");
    has(&site.ok("report a --out .").err, "is kept as calculation.kept-1.xlsx");
    assert!(!site.edit("a/project.toml", "1e-5", "2e-5").ok("report a --out .").err.contains("kept"));
    assert_eq!(site.text("a/calculation.kept-1.xlsx"), "mine");
}

/// A call that is left to the system's library would give other digits on another system.
#[test]
#[cfg(target_os = "linux")]
fn the_command_takes_no_mathematics_from_the_system() {
    let program = std::fs::read(env!("CARGO_BIN_EXE_qra-under-test")).unwrap();
    let needs = |library: &[u8]| program.windows(library.len()).any(|it| it == library);
    assert!(needs(b"libc.so.6\0") && !needs(b"libm.so.6\0"));
}

#[test]
fn a_word_file_that_has_been_marked_up_is_kept() {
    let site = Site::new();
    site.section("One\u{b}two &#11;\n\n| Hole | Seepage ? |\n|-|-|\n| BH1 | |").ok("report a --docx");
    assert!(!site.word_part("document.xml").contains('\u{b}') && site.word_text().contains("Seepage"));
    has(
        &site.write("reports/a/report.docx", "marked up").ok("report a --docx").err,
        "kept as report.kept-1.docx",
    );
    assert_eq!(site.text("reports/a/report.kept-1.docx"), "marked up");
    has(&site.write("reports/a/report.docx", "again").ok("report a").err, "left beside a newer report");
}
