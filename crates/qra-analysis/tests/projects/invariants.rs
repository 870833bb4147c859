//! What must hold of any tree.

use proptest::prelude::*;
use qra_harness::{assess, close, seeded};

/// A tree of two-way questions, some asked only after a "yes", with a lethality that depends on the path.
fn random_tree(questions: &[(f64, bool)], frequency: f64, people: f64, counting: &str) -> String {
    let mut text = format!(
        "fatalities = '{counting}'\n[groups.a]\npeople = {people}\n\
         presence = \"if(q0 == 'yes', 0.3, 1)\"\n[groups.b]\npeople = 3\n[hazards.h]\n\
         frequency = {frequency}\ntree = 't'\n"
    );
    for (index, (p, conditional)) in questions.iter().enumerate() {
        text += &format!("[[trees.t.questions]]\nid = 'q{index}'\nbranches = {{ yes = {p}, no = 'rest' }}\n");
        if *conditional && index > 0 {
            text += &format!("when = \"q{} == 'yes'\"\n", index - 1);
        }
    }
    for (index, (p, _)) in questions.iter().enumerate().rev() {
        text += &format!(
            "[[trees.t.outcomes]]\nwhen = \"q{index} == 'yes'\"\nlethality = {{ a = {p}, b = {} }}\n",
            1.0 - p
        );
    }
    text + "[[trees.t.outcomes]]\nlethality = {}\n"
}

proptest! {
    #![proptest_config(seeded(64))]
    #[test]
    fn frequencies_and_risks_add_up(
        questions in prop::collection::vec((0.0..1.0f64, any::<bool>()), 1..7),
        exponent in -9.0..1.0f64,
        people in 0.1..500.0f64,
        counting in prop::sample::select(&["expected", "binomial"][..]),
    ) {
        let frequency = 10f64.powf(exponent);
        let results = assess(&random_tree(&questions, frequency, people, counting));
        close(
            results.hazards["h"].scenarios.iter().map(|scenario| scenario.frequency).sum(),
            frequency,
            1e-12,
        );

        let points = results.fn_curve.points();
        prop_assert!(points.windows(2).all(|pair| pair[0].n < pair[1].n && pair[0].f >= pair[1].f));
        let (area, _) =
            points.iter().fold((0.0, 0.0), |(area, n), point| (area + point.f * (point.n - n), point.n));
        close(area, results.pll, 1e-9);
        close(results.groups.values().map(|group| group.risk.pll).sum(), results.pll, 1e-12);
        close(results.questions["q0"].answers.values().map(|answer| answer.pll).sum(), results.pll, 1e-12);
        close(results.individual_risk["a"] * people + results.individual_risk["b"] * 3.0, results.pll, 1e-12);
    }
}

#[test]
fn the_order_of_tables_changes_no_byte() {
    let mut files = qra_harness::example_project("shek-kip-mei").files;
    let text = String::from_utf8(files["project.toml"].to_vec()).unwrap();
    let mut tables: Vec<String> = text.split("\n[").map(|table| format!("[{table}\n")).collect();
    let first = tables.remove(0);
    let (lists, mut tables): (Vec<_>, Vec<_>) = tables.into_iter().partition(|table| table.starts_with("[["));
    tables.reverse();
    let reordered = first[1..].to_owned() + &lists.concat() + &tables.concat();
    files.insert("project.toml".into(), reordered.into_bytes().into());
    let results = qra_analysis::assess(&qra_model::Project::read(&files, "project.toml").unwrap()).unwrap();
    assert_eq!(results.to_json(), qra_harness::example("shek-kip-mei").to_json());
}
