//! The report of a tree with too many scenarios to print.

use calamine::{DataType, Reader};
use qra_harness::{close, has, project};

use crate::site::Site;

const TITLE: &str = "<Rain> & _x0041_ é";

/// With 15 questions of two answers, the last of 32,768 scenarios has 0.75^15 of the hazard.
fn large_site() -> Site {
    let question = |number| {
        format!(
            "[[trees.t.questions]]\nid = 'q{number}'\ntitle = '{TITLE}'\nbranches = {{ yes = 0.25, no = 'rest' }}\n"
        )
    };
    let site = Site::new();
    let body = format!(
        "[document]\nopening = ['site.md']\n[groups.all]\npeople = 4\n[hazards.h]\nfrequency = 1e-4\ntree = 't'\n{}\
         [[trees.t.outcomes]]\nlethality = {{ all = 0.5 }}\n",
        String::from_iter((1..=15).map(question))
    );
    site.write("a/project.toml", project(&body)).write(
        "a/site.md",
        "# Site\n{% set last = hazards.h.scenarios[-1] %}\n\
         Last {{ last.number }} {{ last.path.q15 }} {{ last.branches[14] }} of {{ hazards.h.scenarios | length }}.\n",
    );
    site
}

#[test]
fn every_scenario_is_in_the_files_and_within_a_templates_reach() {
    let (site, last) = (large_site(), 0.75_f64.powi(15));
    site.ok("report a --docx");
    has(&site.word_text(), "Last 32768 no 0.75 of 32768.|h (the first 200 of 32,768");
    let scenario = &site.json("reports/a/results.json")["hazards"]["h"]["scenarios"][32_767];
    close(scenario["pll"].as_f64().unwrap(), 2e-4 * last, 1e-12);
    assert_eq!(site.text("reports/a/scenarios.csv").lines().count(), 32_769);
    has(&site.ok("explain a individual_risk.all").out, "too many scenarios to trace");
    has(&site.ok("explain a").out, "The other 32668: PLL");
    site.ok("verify reports/a/report.pdf");

    let mut workbook: calamine::Xlsx<_> =
        calamine::open_workbook(site.path("reports/a/calculation.xlsx")).unwrap();
    let (values, formulas) =
        (workbook.worksheet_range("Scenarios").unwrap(), workbook.worksheet_formula("Scenarios").unwrap());
    assert_eq!(values.get_size(), (32_769, 22));
    assert_eq!(values[(32_768, 2)], *vec![format!("{TITLE}: no"); 15].join("; "));
    close(values[(32_768, 3)].as_f64().unwrap(), last, 1e-12);
    assert_eq!(formulas.get_value((32_768, 3)).unwrap(), "PRODUCT(H32769:V32769)");
    // The individual risk is a fixed value, which is withheld once an input changes.
    let (values, formulas) =
        (workbook.worksheet_range("Steps").unwrap(), workbook.worksheet_formula("Steps").unwrap());
    let row = values.rows().position(|row| row[0].to_string().starts_with("Individual risk")).unwrap();
    close(values[(row, 1)].as_f64().unwrap(), 5e-5, 1e-9);
    has(formulas.get_value((row as u32, 1)).unwrap(), "Inputs!D|NA()");
}

#[test]
fn a_program_gets_each_scenarios_branches_written_out() {
    let project = qra_harness::example_project("shek-kip-mei");
    let model = qra_analysis::Model::compile(&project);
    let (results, calculation) = (model.assess(&|_, _| {}).unwrap(), model.calculation().unwrap());
    for hazard in &calculation.hazards {
        for (found, scenario) in hazard.scenarios.iter().zip(&results.hazards[&hazard.id].scenarios) {
            let branches = found
                .branches
                .iter()
                .map(|(question, answer, step)| ((&**question, &**answer), calculation.steps[*step].value));
            assert!(
                branches.eq(scenario
                    .path
                    .iter()
                    .map(|(question, answer)| (&**question, &**answer))
                    .zip(scenario.branches.clone()))
            );
        }
    }
}
