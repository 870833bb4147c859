//! The calculation workbook, as it is written and as a spreadsheet recalculates it.

use std::fs::File;
use std::io::BufReader;

use calamine::{DataType, Reader, Xlsx};
use qra_harness::{close, has};

use crate::site::Site;

fn reported(example: &str) -> Site {
    let (site, project) = (Site::new(), qra_harness::example_project(example));
    qra_batch::create(&site.path("a"), project.files.iter().map(|(path, bytes)| (path.as_str(), &**bytes)))
        .unwrap();
    site.ok("report a");
    site
}

/// The workbook as LibreOffice has it once an input, given by its key or its name, has another value.
fn recalculated(site: &Site, input: &str, value: &str) -> Xlsx<BufReader<File>> {
    const CHANGE: &str = "import openpyxl, sys\nbook = openpyxl.load_workbook(sys.argv[1])\n[row for row in \
                          book['Inputs'] if sys.argv[2] in (row[0].value, \
                          str(row[5].value).removeprefix('parameters.'))][0][1].value = \
                          float(sys.argv[3]) if sys.argv[3] else None\nbook.save('changed.xlsx')";
    site.run_other(&["python3", "-c", CHANGE, "reports/a/calculation.xlsx", input, value]);
    site.run_other(&["soffice", "--headless", "--convert-to", "xlsx", "--outdir", "again", "changed.xlsx"]);
    calamine::open_workbook(site.path("again/changed.xlsx")).unwrap()
}

#[test]
fn the_workbook_has_formulas_from_the_inputs_to_the_totals() {
    let site = Site::new();
    site.ok("new a");
    site.ok("report a");
    let mut workbook: calamine::Xlsx<_> =
        calamine::open_workbook(site.path("reports/a/calculation.xlsx")).unwrap();
    close(
        workbook.worksheet_range("Results").unwrap().get_value((1, 1)).unwrap().as_f64().unwrap(),
        2.484e-4,
        1e-12,
    );
    let inputs = workbook.worksheet_range("Inputs").unwrap();
    let row = |name: &str| inputs.rows().position(|row| row[5] == *format!("parameters.{name}")).unwrap();
    let cell = |name: &str| format!("Inputs!B{}", row(name) + 1);
    let mut formulas = |sheet| {
        workbook
            .worksheet_formula(sheet)
            .unwrap()
            .cells()
            .map(|(.., formula)| format!("{formula}\n"))
            .collect::<String>()
    };
    has(&formulas("Steps"), &format!("{}/{}", cell("p_failure"), cell("return_period")));
    has(&formulas("Scenarios"), "PRODUCT(H2:J2)|E2*F2");
    has(&formulas("Results"), "SUM(Scenarios!G2:G7)");
    has(&formulas("F-N"), "SUMPRODUCT");
}

/// Each example's workbook is saved again with one input changed, and LibreOffice recalculates it.
#[test]
#[ignore = "needs LibreOffice, and Python with openpyxl"]
fn libreoffice_agrees_with_run_after_an_input_is_changed() {
    for (name, input, value) in [
        ("shek-kip-mei", "day_presence", "0.4"),
        ("shek-kip-mei-options", "storeys", "9"),
        ("embankment-dam", "slides_high", "0.5"),
        ("highway-rockfall", "traffic", "9000"),
        ("house-lot", "judgement", "2"),
        ("hurricane-shelter", "events.X4", "0.5"),
    ] {
        let site = reported(name);
        let mut workbook = recalculated(&site, input, value);
        // An event is not a parameter, so it is changed in the file.
        let set = if input == "events.X4" {
            site.edit(
                "a/project.toml",
                "X4 = { probability = 0.272",
                &format!("X4 = {{ probability = {value}"),
            );
            String::new()
        } else {
            format!("--set {input}={value}")
        };
        let expected = site.ok(&format!("run a --json --samples 0 {set}")).json();
        for row in
            workbook.worksheet_range("Results").unwrap().rows().skip(1).take_while(|row| !row[0].is_empty())
        {
            let key = row[3].to_string();
            // The id of a table's row has stops in it.
            let of_hazard = key.strip_prefix("hazards.").and_then(|it| it.strip_suffix(".pll"));
            let pointer =
                of_hazard.map_or(format!("/{}", key.replace('.', "/")), |id| format!("/hazards/{id}/pll"));
            match expected.pointer(&pointer).and_then(serde_json::Value::as_f64) {
                Some(value) => close(row[1].as_f64().unwrap_or(f64::NAN), value, 1e-9),
                None => assert!(row[1].is_error() || row[3] == "fault_trees.fatality", "{name}: {row:?}"),
            }
        }
        let curve = workbook.worksheet_range("F-N").unwrap();
        let mut found: Vec<[f64; 2]> = curve
            .rows()
            .filter_map(|row| Some([row[0].as_f64()?, row[1].as_f64().filter(|f| *f > 0.0)?]))
            .collect();
        let points = expected["fn_curve"].as_array().unwrap();
        // The program leaves out counts that are too rare to change a sum.
        let common = points.iter().filter(|it| it["f"].as_f64() > Some(1e-16)).count();
        found.retain(|[_, f]| *f > 1e-16);
        assert!(found.len() == common && (common > 0 || name == "hurricane-shelter"), "{name}");
        found.iter().zip(points).for_each(|(found, point)| {
            found
                .iter()
                .zip(["n", "f"])
                .for_each(|(&found, key)| close(found, point[key].as_f64().unwrap(), 1e-9))
        });
    }
}

#[test]
fn the_workbook_has_the_programs_rules() {
    let site = reported("highway-rockfall");
    let mut workbook: Xlsx<_> = calamine::open_workbook(site.path("reports/a/calculation.xlsx")).unwrap();
    let rules = workbook.worksheet_range("Rules").unwrap();
    let total =
        rules.rows().find(|row| row[3] == "the column `share` of `vehicles` must add up to 1").unwrap();
    close(total[1].as_f64().unwrap(), 1.0, 1e-12);
    let before = site.read("reports/a/calculation.xlsx");
    site.ok("report a/../a");
    assert!(site.read("reports/a/calculation.xlsx") == before, "the workbook depends on the project's path");
    let steps = workbook.worksheet_formula("Steps").unwrap();
    assert!(steps.cells().any(|(.., it)| it.starts_with("IF(AND(") && it.contains("/3.6")));
}

#[test]
#[ignore = "needs LibreOffice, and Python with openpyxl"]
fn libreoffice_gives_no_risk_for_what_the_program_refuses() {
    let site = reported("highway-rockfall");
    for (input, value, rule) in [
        ("Share of the traffic: Car", "0.5", Some("must add up to 1")),
        ("Lethality in a crash: North cut, 0.1 to 1 m³", "1.2", Some("must be from 0 to 1")),
        ("detour", "", Some("must have a number")),
        ("reaction", "-1", None),
        ("traffic", "2e6", None),
    ] {
        let mut workbook = recalculated(&site, input, value);
        let results = workbook.worksheet_range("Results").unwrap();
        let keys = ["pll", "individual_risk.commuter"];
        assert!(
            keys.iter().all(|key| results.rows().any(|row| row[3] == *key && row[1].is_error())),
            "{input}"
        );
        let rules = workbook.worksheet_range("Rules").unwrap();
        let broken: String = rules.rows().filter(|row| row[0] == 1.0).map(|row| row[3].to_string()).collect();
        rule.into_iter().for_each(|rule| has(&broken, rule));
    }
}

#[test]
fn a_group_is_set_against_its_own_limit() {
    let site = Site::new();
    site.ok("new a --kind house-lot");
    site.edit("a/project.toml", "[groups.house]", "[groups.house]\nlimit = 1e-5").ok("report a");
    let mut workbook: Xlsx<_> = calamine::open_workbook(site.path("reports/a/calculation.xlsx")).unwrap();
    let verdict = workbook.worksheet_range("Verdict").unwrap();
    let ratio =
        verdict.rows().find(|row| row[0].to_string().contains("times the limit, at the point")).unwrap();
    let risk = site.json("reports/a/results.json")["individual_risk"]["house"].as_f64().unwrap();
    close(ratio[1].as_f64().unwrap(), risk / 1e-5, 1e-12);
}
