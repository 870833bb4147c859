//! Hingorani, Tanner, Prieto and Lara, "Modeling the expected lethality of building structures".
//! The expected values are the paper's equations worked separately, to the digits shown.

use qra_harness::{assess, close, evaluate, example, has, report_words, warnings};

#[test]
fn classes_take_their_bounds() {
    for (occupants, class) in [(5.4, 1.0), (5.5, 2.0), (54.0, 2.0), (54.1, 3.0)] {
        assert_eq!(evaluate(&format!("consequence_class(540, {occupants})")), class);
    }
    assert_eq!(
        [100.0, 100.1, 500.0, 500.1].map(|area| evaluate(&format!("damage_class({area})"))),
        [1.0, 2.0, 2.0, 3.0]
    );
}

#[test]
fn equations_1_to_4_and_6_and_table_2() {
    for (expression, expected, tolerance) in [
        ("affected_area(1200, 2, 6)", 400.0, 1e-12),
        ("affected_occupants(40, 0.6, 1 / 3)", 8.0, 1e-12),
        ("collapse_fatalities(200, 10, 'CE1')", 3.5659, 2e-5),
        ("collapse_fatalities(1200, 500, 'CE2')", 29.450, 2e-5),
        ("collapse_fatalities(10, 2, 'CE2')", 1.0, 0.0),
        ("collapse_fatalities_by_class(1000, 'CC1', 'CE1')", 2.2438, 3e-5),
        ("collapse_fatalities_by_class(1000, 'CC2', 'CE1')", 11.246, 5e-5),
        ("collapse_fatalities_by_class(1000, 'CC3', 'CE1')", 56.362, 1e-5),
        ("collapse_lethality('CE1', 2)", 0.25, 0.0),
        ("collapse_lethality('CE1', 3)", 0.45, 0.0),
        ("collapse_lethality('CE1')", 0.35, 0.0),
        ("collapse_lethality('CE2', 1)", 0.15, 0.0),
        ("collapse_lethality_cov('CE1', 2)", 1.15, 0.0),
        ("collapse_lethality_cov('CE1', 3)", 0.65, 0.0),
        ("collapse_lethality_cov('CE1') + collapse_lethality_cov('CE2')", 1.8, 0.0),
        ("collapse_exceedance(1, 200, 10)", 0.7326, 1e-4),
        ("collapse_exceedance(10, 200, 10)", 0.0668, 8e-4),
        ("collapse_exceedance(11, 200, 10)", 0.0, 0.0),
        ("collapse_exceedance(1, 1000, 500)", 1.0, 0.0),
        ("collapse_expected_fatalities(200, 10, 'CE1')", 3.5659 * 0.7326, 1e-4),
    ] {
        close(evaluate(expression), expected, tolerance);
    }
}

#[test]
fn deaths_are_bounded_by_the_occupants_with_a_warning() {
    let results = assess("[parameters]\nn = \"collapse_fatalities(5000, 1, 'CE1')\"");
    assert_eq!(results.parameters["n"], 1.0);
    has(&warnings(&results), "gives 1.31 deaths among 1 occupants");
}

#[test]
fn equation_6_is_the_distribution_of_n_in_the_curve() {
    let results = assess(
        "[groups.g]\npeople = 10\n[hazards.h]\nfrequency = 1e-4\ntree = 't'\n[[trees.t.outcomes]]\n\
         collapse = { g = 200 }",
    );
    assert_eq!(results.fn_curve.points().len(), 10);
    close(results.fn_curve.at(1.0), 0.7326e-4, 1e-4);
    close(results.fn_curve.at(10.0), 0.0668e-4, 8e-4);
    let mean: f64 = (1..=10).map(|n| 13.83 * f64::from(n).powf(-1.04) * (-2.306_f64 - 0.632).exp()).sum();
    close(results.pll, 1e-4 * mean, 1e-12);
    close(results.individual_risk["g"], 1e-5 * mean, 1e-12);
}

#[test]
fn the_example_shows_its_derivations() {
    has(
        &report_words(&example("building-collapse")),
        "invented|equation 6|11% low|importance sampling|Gumbel through|Upper tail",
    );
}
