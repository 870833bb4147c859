//! The command as its users meet it.

use qra_harness::{DEEP, close, has, one_loss, project};

use crate::site::Site;

#[test]
fn every_starter_runs_as_it_is() {
    let site = Site::new();
    for kind in qra_templates::starters() {
        site.ok(&format!("new {kind} --kind {kind}"));
        assert!(!site.ok(&format!("check {kind}")).err.contains("warning"), "{kind}");
        has(&site.ok(&format!("run {kind}")).out, "PLL");
        site.ok(&format!("report {kind}"));
    }
    assert!(site.read("reports/cut-slope/report.pdf").starts_with(b"%PDF"));
    site.fails("new cut-slope", "exists already");
}

#[test]
fn run_and_report_give_the_same_json_with_the_contracted_keys() {
    let site = Site::new();
    let ran = site.write("a/project.toml", DEEP).ok("run a --json");
    site.ok("report . --out out");
    assert_eq!(ran.out, site.text("out/a/results.json"));
    let json = ran.json();
    assert_eq!(
        (&json["format"], &json["parameters"]["per_storey"], &json["verdict"]["societal"]),
        (&1.into(), &27.0.into(), &"alarp".into())
    );
    assert_eq!(
        json["hazards"]["deep"]["scenarios"][0]["path"],
        serde_json::json!({ "time": "day", "distress": "yes", "evacuated": "yes" })
    );
    assert_eq!(json["warnings"], serde_json::json!([]));
    close(json["fn_curve"][0]["f"].as_f64().unwrap(), 1.7272e-5, 5e-5);

    let mut table = csv::Reader::from_path(site.path("out/a/scenarios.csv")).unwrap();
    let risks: Vec<f64> =
        table.records().map(|row| row.unwrap().iter().next_back().unwrap().parse().unwrap()).collect();
    assert_eq!(risks.len(), 40);
    close(risks.iter().sum(), 7.6815e-4, 1e-5);
}

#[test]
fn a_broken_project_stops_no_other_and_harms_no_earlier_report() {
    let site = Site::new();
    site.write("in/a/project.toml", project(&one_loss("1e-5", "2"))).ok("report in");
    let before = site.read("reports/a/report.pdf");
    site.write("in/a/project.toml", project(&one_loss("-1", "2")))
        .write("in/b/project.toml", project(&one_loss("1e-5", "2")));
    let ran = site.fails("report in", "project.toml:8:13|no report was written");
    assert_eq!(ran.out, "");
    assert!(before == site.read("reports/a/report.pdf") && site.path("reports/b/report.pdf").exists());
    assert_eq!(
        std::fs::read_dir(site.path("reports/a"))
            .unwrap()
            .flatten()
            .filter(|f| f.file_name().to_string_lossy().contains("unfinished"))
            .count(),
        0
    );
    site.fails("check in", "has errors|ok");
}

#[test]
fn exit_codes() {
    let site = Site::new();
    assert_eq!(
        ["", "frobnicate", "run --jsn", "new", "--help", "--version"].map(|line| site.qra(line).code),
        [2, 2, 2, 2, 0, 0]
    );
    site.fails("report", "there is no project.toml");
    site.fails("run missing", "cannot read missing");
    site.write("a/project.toml", DEEP).write("b/project.toml", DEEP).fails("run", "there are 2 projects");
    site.write("file", "").fails("report a --out file", "cannot write");
}

#[test]
fn a_what_if_changes_one_parameter_and_no_file() {
    let site = Site::new();
    site.ok("new a");
    // 0.02 / 50 × 0.3 × (0.2 × 0.9 + 0.8 × 0.35) × 6 × 0.75
    close(site.pll("a"), 2.484e-4, 1e-12);
    close(site.pll("a --set p_reach=0.6 --set return_period=2*50"), 2.484e-4, 1e-12);
    close(site.pll("a --set p_failure=0.04"), 4.968e-4, 1e-12);
    site.fails("run a --set p_rech=1", "no parameter `p_rech`|did you mean `p_reach`");
    site.fails("run a --set p_reach=1.5", "1.5");
    assert_eq!(site.qra("run a --set p_reach").code, 2);
}

#[test]
fn explain_traces_a_scenario_to_its_inputs() {
    let site = Site::new();
    site.ok("new a");
    // By day, the debris reaches the house, and it collapses: 4e-4 × 0.5 × 0.3 × 0.2, and 6 × 0.5 × 0.9.
    has(
        &site.ok("explain a slide.1").out,
        "frequency 1.2e-5 x deaths 2.7|p_failure/return_period|p_failure = 0.02  (input)  [Invented]",
    );
    has(&site.ok("explain a").out, "PLL 2.484e-4|Scenario slide.4");
    has(&site.ok("explain a individual_risk.residents").out, "4.14e-5|p_reach");
    site.fails("explain a slid", "did you mean `slide`");
}

#[test]
fn the_schema_and_the_completions_come_from_the_code() {
    let site = Site::new();
    let schema = site.ok("schema").json();
    assert_eq!(schema["required"], serde_json::json!(["format", "project"]));
    assert_eq!(schema["definitions"]["a-group"]["required"], serde_json::json!(["people"]));
    assert!(
        site.ok("schema portfolio").json()["definitions"]["portfolio"]["properties"]["register"].is_object()
    );
    has(&site.ok("completions powershell").out, "verify|--no-attach");
}

#[cfg(unix)]
#[test]
fn links_neither_loop_nor_lead_out() {
    use std::os::unix::fs::symlink;
    let site = Site::new();
    site.write("a/project.toml", project("[document]\nopening = ['scope.md']"))
        .write("secret.md", "# Secret");
    symlink(site.path("secret.md"), site.path("a/scope.md")).unwrap();
    symlink(site.path("a"), site.path("a/again")).unwrap();
    site.fails("check a", "loops back|link to a file outside");
}

#[test]
fn neither_threads_nor_order_change_a_byte() {
    let site = Site::new();
    let a = "a = { lognormal = { median = 1e-4, error_factor = 3 } }";
    let b = "b = { lognormal = { median = 5, error_factor = 2 } }";
    let rest = one_loss("'a'", "'b'")
        + "[uncertainty]\nsamples = 5000\ncorrelations = [{ between = ['a', 'b'], rank = 0.5 }]";
    site.write("a/project.toml", project(&["[parameters]", a, b, &rest].join("\n")))
        .write("b/project.toml", project(&["[parameters]", b, a, &rest].join("\n")));
    let run = |folder: &str, threads: &str| {
        site.command(&format!("run {folder} --json"))
            .env("RAYON_NUM_THREADS", threads)
            .output()
            .unwrap()
            .stdout
    };
    assert!(run("a", "1") == run("a", "7") && run("a", "1") == run("b", "3"));
    assert_eq!(site.ok("run a --json --samples 64").json()["uncertainty"]["samples"], 64);
    assert!(site.ok("run a --json --samples 0").json()["uncertainty"].is_null());
    for samples in 1..4 {
        assert!(
            site.ok(&format!("run a --json --samples {samples}")).json()["uncertainty"]["pll"]["p95"]
                .is_f64()
        );
    }
}

#[test]
fn a_folder_alone_is_reported_beside_itself() {
    let site = Site::new();
    site.ok("new jobs/a");
    site.ok("jobs/a");
    assert!(site.read("jobs/reports/a/report.pdf").starts_with(b"%PDF"));
    assert_eq!((site.qra("jobs/b").code, site.qra("").code), (2, 2));
    has(&site.qra("jobs/b").err, "Nor is there a folder or a project file called `jobs/b`");
    has(&site.write("rows.csv", "id").qra("rows.csv").err, "`rows.csv` is not a project");
}

#[test]
#[cfg(target_os = "linux")]
fn open_shows_the_one_report_or_the_folder_of_several() {
    use std::os::unix::fs::PermissionsExt;
    let site = Site::new();
    site.write("bin/xdg-open", "#!/bin/sh\nprintf 'opened %s.' \"$1\" > new && mv new opened");
    std::fs::set_permissions(site.path("bin/xdg-open"), PermissionsExt::from_mode(0o755)).unwrap();
    site.ok("new a");
    site.ok("new b");
    for (paths, shown) in [("a", "reports/a/report.pdf."), ("a b", "/reports.")] {
        let mut command = site.command(&format!("report --open {paths}"));
        assert!(
            command
                .env("PATH", format!("{}:/bin", site.path("bin").display()))
                .output()
                .unwrap()
                .status
                .success()
        );
        // The viewer is not waited for.
        for _ in (0..600).take_while(|_| !site.path("opened").exists()) {
            std::thread::sleep(std::time::Duration::from_millis(50));
        }
        has(&site.text("opened"), shown);
        std::fs::remove_file(site.path("opened")).unwrap();
    }
    let mut command = site.write("bin/xdg-open", "#!/bin/sh\nexit 3").command("report --open a");
    let ran = command.env("PATH", site.path("bin")).output().unwrap();
    has(&String::from_utf8_lossy(&ran.stderr), "cannot open|found no viewer");
    site.fails("verify reports/a", "it is a folder");
}
