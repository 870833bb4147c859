//! Fault trees in projects, in event trees and in Open-PSA files.

use qra_harness::{assess, check_errors, close, has, one_loss, report_words, warnings};

/// Two systems that share their power supply.
const SYSTEMS: &str = "[events]\npower = 0.1\npump = 0.2\nsiren = 0.3\n[fault_trees.drains]\ntop = 'g'\n\
                       gates.g.or = ['power', 'pump']\n[fault_trees.warning]\ntop = 'g'\n\
                       gates.g.or = ['power', 'siren']\n";

fn two_questions(first: &str, second: &str) -> String {
    let question = |id, p| {
        format!("[[trees.t.questions]]\nid = '{id}'\nbranches = {{ fails = \"{p}\", works = 'rest' }}\n")
    };
    [SYSTEMS, &one_loss("1", "1"), &question("a", first), &question("b", second)].concat()
}

#[test]
fn trees_on_one_path_that_share_an_event_are_exact() {
    let results = assess(&two_questions("top_probability('drains')", "top_probability('warning')"));
    let expected = [0.1 + 0.9 * 0.2 * 0.3, 0.9 * 0.2 * 0.7, 0.9 * 0.8 * 0.3, 0.9 * 0.8 * 0.7];
    results.hazards["h"]
        .scenarios
        .iter()
        .zip(expected)
        .for_each(|(scenario, expected)| close(scenario.probability, expected, 1e-12));
    assert_eq!(warnings(&results), "");
    has(&report_words(&results), "conditional on the fault trees");

    let twice = assess(&two_questions("top_probability('drains')", "top_probability('drains')"));
    let found: Vec<f64> = twice.hazards["h"].scenarios.iter().map(|scenario| scenario.probability).collect();
    found.into_iter().zip([0.28, 0.0, 0.0, 0.72]).for_each(|(found, expected)| close(found, expected, 1e-12));
}

#[test]
fn a_product_of_dependent_trees_is_warned_of() {
    let results = assess(&two_questions("top_probability('drains')", "0.5 * top_probability('warning')"));
    close(results.hazards["h"].scenarios[0].probability, 0.28 * 0.5 * 0.37, 1e-12);
    has(&warnings(&results), "as if they were independent|`power`");
}

#[test]
fn a_top_probability_follows_a_hazards_parameters() {
    let body = SYSTEMS.replace("power = 0.1", "power = 'p'")
        + &one_loss("\"top_probability('drains')\"\nparameters.p = 0.5", "1");
    let results = assess(&(body + "[parameters]\np = 0.1"));
    close(results.pll, 0.6, 1e-12);
    close(results.fault_trees["drains"].probability, 0.28, 1e-12);
}

#[test]
fn faulty_trees() {
    let tree = |gates: &str| {
        format!("[events]\npump = 0.1\n[fault_trees.t]\ntop = 'a'\n[fault_trees.t.gates]\n{gates}")
    };
    check_errors(&tree("a.or = ['b', 'pump']\nb.and = ['c']\nc.not = 'a'"), &["cycle: a -> b -> c -> a"]);
    check_errors(&tree("a.or = ['pupm']"), &["`pupm` is not defined|:10:|did you mean `pump`"]);
    check_errors(&tree("a = { at_least = 2, of = ['pump'] }"), &["at least 2 of 1"]);
    check_errors(&tree("a = { at_least = 2, of = ['pump', 'pump'] }"), &["twice"]);
    check_errors(&tree("a = { and = ['pump'], or = ['pump'] }"), &["cannot both be given"]);
    check_errors(&tree("b.or = ['pump']"), &["the top `a` is not a gate"]);
    check_errors(
        &tree("a.or = ['pump']").replace("0.1", "1.1"),
        &["probability of `pump` must be from 0 to 1"],
    );
    check_errors(
        &tree("a.or = ['pump']").replace("0.1", "\"top_probability('t')\""),
        &["depends on itself|pump|top_probability('t')"],
    );
    check_errors(
        &tree("a.or = ['pump']\n[parameters]\np = \"top_probability('u')\""),
        &["unknown fault tree `u`"],
    );
    check_errors(
        &tree(
            "a.or = ['x', 'y']\n[common_cause.g]\nmembers = ['x', 'y']\nprobability = 0.1\n\
             alpha = [0.5, 0.1]",
        ),
        &["sum of the alpha"],
    );
}

#[test]
fn a_distribution_on_a_fault_trees_branch_is_sampled_as_any_other() {
    let site = |yes: &str| {
        assess(&format!(
            "[events]\na = 0.1\nb = 0.2\n[fault_trees.f]\ntop = 'g'\ngates.g = {{ and = ['a', 'b'] }}\n\
             [hazards.h]\nfrequency = 1\ntree = 't'\n[[trees.t.questions]]\nid = 'q'\n\
             branches.yes = {{ value = \"top_probability('f')\"{yes} }}\nbranches.no = 'rest'\n\
             [[trees.t.outcomes]]\nwhen = \"q == 'yes'\"\nfatalities = 11\n[[trees.t.outcomes]]\nfatalities = 1"
        ))
    };
    let results = site(", uniform = [0.01, 0.09]");
    close(results.pll, 1.0 + 10.0 * 0.02, 1e-12);
    close(results.uncertainty.unwrap().pll.mean, 1.0 + 10.0 * 0.05, 1e-4);
}
