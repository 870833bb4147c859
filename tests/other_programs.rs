//! Files that other programs write or read: Open-PSA models, tables of curves, and factors of safety.

use qra_harness::{assess, check_errors, close, has, project};

use crate::site::{Site, report_text};

const EVERY_GATE: &str = "[events]\na = 0.1\n\
                          'b 2' = { probability = 0.2, undeveloped = true, label = 'B & <b>' }\nc = 0.3\n\
                          on = { house = true }\nP = { label = 'A pump' }\n[common_cause.pumps]\n\
                          members = ['P', 'Q', 'R']\nprobability = 0.05\nmgl = [0.1, 0.3]\n\
                          [fault_trees.inner]\ntop = 'top'\n\
                          gates.top = { at_least = 2, of = ['P', 'Q', 'R'] }\n[fault_trees.outer]\n\
                          top = 'top'\n[fault_trees.outer.gates]\ntop.or = ['inner', 'both']\n\
                          both.and = ['on', 'either', 'no_c']\neither.xor = ['a', 'b 2']\nno_c.not = 'c'";

const GATES: &str = "<opsa-mef><define-fault-tree name='t'>\n<define-gate name='top'><nand>\
                     <basic-event name='a'/><gate name='g'/></nand></define-gate>\n<define-gate name='g'>\
                     <imply><event name='b'/><house-event name='off'/></imply></define-gate>\
                     </define-fault-tree></opsa-mef>";
const DATA: &str = "<opsa-mef><model-data><define-parameter name='rate'><float value='1e-4'/>\
                    </define-parameter><define-basic-event name='a'><exponential><parameter name='rate'/>\
                    <system-mission-time/></exponential></define-basic-event><define-basic-event name='b'>\
                    <float value='0.25'/></define-basic-event><define-house-event name='off'>\
                    <constant value='false'/></define-house-event></model-data></opsa-mef>";

const RANGES: &str = "[curves.c]\npoints = [[0, 0.1], [10, 0.0]]\ninterpolation = 'linear'\n[hazards.h]\n\
                      tree = 't'\n[[trees.t.questions]]\nid = 'x'\n\
                      loads = { curve = 'c', bounds = [0, 4, 10] }\n";

#[test]
fn every_kind_of_gate_survives_an_export() {
    let results = assess(EVERY_GATE);
    let (inner, outer) = (results.fault_trees["inner"].probability, results.fault_trees["outer"].probability);
    close(outer, 1.0 - (1.0 - inner) * (1.0 - (0.1 * 0.8 + 0.9 * 0.2) * 0.7), 1e-12);
    has(&report_text(&results), "when no other event occurs|Multiple Greek letter|[P Q]");

    let site = Site::new();
    site.write("p/project.toml", project(EVERY_GATE)).ok("fault-tree p --export out.xml");
    let json = site.ok("fault-tree out.xml --json").json();
    close(json["fault_trees"]["inner"]["probability"].as_f64().unwrap(), inner, 1e-12);
    close(json["fault_trees"]["outer"]["probability"].as_f64().unwrap(), outer, 1e-12);
    site.fails("fault-tree out.xml --export out.xml", "is an input");
}

#[test]
fn a_model_may_be_split_over_files_and_used_in_a_project() {
    let site = Site::new();
    site.write("gates.xml", GATES).write("data.xml", DATA);
    let ran = site.ok("fault-tree gates.xml data.xml --json --probability-only");
    close(
        ran.json()["fault_trees"]["t"]["probability"].as_f64().unwrap(),
        1.0 - (1.0 - (-0.876_f64).exp()) * 0.75,
        1e-12,
    );
    assert!(ran.json()["fault_trees"]["t"].get("cut_sets").is_none());
    has(&ran.err, "taken as 8760 hours");
    site.fails("fault-tree gates.xml", "`a` is not defined|gates.xml:2:");
    site.fails("fault-tree gates.xml data.xml data.xml", "defined twice");

    let body = "[open_psa]\nfiles = ['gates.xml', 'data.xml']\nmission_time = 1e4\n[events]\nb = 0.5\n\
                [parameters]\np = \"top_probability('t')\"";
    let json = site.write("project.toml", project(body)).ok("run --json").json();
    close(json["parameters"]["p"].as_f64().unwrap(), 1.0 - (1.0 - (-1.0_f64).exp()) * 0.5, 1e-12);
}

#[test]
fn a_chain_of_a_hundred_thousand_gates() {
    let link = |n: usize| {
        format!(
            "<define-gate name='g{n}'><or><basic-event name='e'/><gate name='g{}'/></or></define-gate>",
            n + 1
        )
    };
    let xml = format!(
        "<opsa-mef><define-fault-tree name='t'>{}<define-gate name='g100000'><basic-event name='e'/>\
         </define-gate><define-basic-event name='e'><float value='0.5'/></define-basic-event>\
         </define-fault-tree></opsa-mef>",
        (0..100_000).map(link).collect::<String>()
    );
    assert_eq!(
        Site::new().write("t.xml", xml).ok("fault-tree t.xml --json").json()["fault_trees"]["t"]["probability"],
        0.5
    );
}

#[test]
fn another_programs_results() {
    let probability = |state: &str| {
        assess(&format!("[limit_states.s]\n{state}")).limit_states["s"].general.as_ref().unwrap().probability
    };
    close(probability("factor_of_safety = { normal = { mean = 1.4, sd = 0.2 } }"), 0.022_750_131_9, 1e-8);
    close(probability("factors_of_safety = [0.9, 1.0, 1.1, 1.4]"), 0.25, 0.0);
    close(probability("factors_of_safety = [1.1, 1.4]"), 1.0 - 0.05_f64.sqrt(), 1e-12);

    let site = Site::new();
    site.write(
        "project.toml",
        project("[limit_states.s]\nfactors_of_safety = { file = 'runs.csv', column = 'FS' }"),
    );
    let json = site.write("runs.csv", "Output\r\nrun;fs\r\n1;0,95\r\n2;1,2\r\n").ok("run --json").json();
    assert_eq!(json["limit_states"]["s"]["probability"], 0.5);
    site.write("runs.csv", "run,fs\n1,1.2\n2,failed\n")
        .fails("run", "runs.csv:3|`failed` in the column `fs` is not a number");
}

#[test]
fn faulty_curves_are_refused_with_their_row() {
    let curve = |rows: &str| {
        format!(
            "[curves.c]\ninterpolation = 'log_linear'\npoints = [\n{rows}]\n[parameters]\n\
             p = \"exceedance('c', 1.5)\""
        )
    };
    close(assess(&curve("[1, 0.1],\n[2, 0.001]")).parameters["p"], 0.01, 1e-12);
    check_errors(&curve("[1, 0.1],\n[3, 0.01],\n[2, 0.001]"), &["row 3 of the curve is out of order|:10:"]);
    check_errors(&curve("[1, 0.1],\n[2, 0.2]"), &["row 2 of the curve is not monotonic|:9:"]);
    check_errors(&curve("[2, 0.1],\n[3, 0.01]"), &["1.5 is outside the curve|not extrapolated"]);
    check_errors("[curves.c]\npoints = [[1, 0.1], [2, 0.01]]", &["needs `interpolation`"]);
    check_errors("[curves.c]\ncurve = 'c'\nrating = [[1, 1], [2, 2]]", &["rests on itself"]);
    check_errors(
        "[fragilities.f]\ninterpolation = 'linear'\npoints = [[1, 0.5], [2, 0.4]]",
        &["row 2|must not fall"],
    );
    check_errors(
        &format!("{RANGES}[[trees.t.outcomes]]\nlethality = {{}}")
            .replace("tree = 't'", "tree = 't'\nfrequency = 1"),
        &["remove `frequency`"],
    );

    let site = Site::new();
    site.write(
        "project.toml",
        project(
            "[curves.c]\ninterpolation = 'log_log'\npoints = { file = 'c.csv', columns = ['flow', 'aep'] }",
        ),
    );
    site.write("c.csv", "Flow (m3/s),AEP\n100,10%\n\n200,1%\n150,0.1%\n")
        .fails("check", "row 3 of the curve is out of order|c.csv:5");
}
