//! Invented projects on which a shortcut gives too kind a verdict. Their right values are model-calculated,
//! by closed forms and quadrature outside this program.

use qra_harness::{close, has, warnings};

use crate::harness::{assess_with, case, case_portfolio, case_project, verdict};

/// Four standard errors of the check.
const CHECKED: f64 = 0.1;

fn probability(results: &qra_analysis::Results) -> f64 {
    results.limit_states.values().next().unwrap().general.as_ref().unwrap().probability
}

#[test]
fn whole_deaths_are_judged() {
    let twelve = case("below-threshold-passes", "project");
    close(twelve.verdict.curve().unwrap().at(10.0), 5.583e-4, 1e-4);
    let ungrouped = case("below-threshold-passes", "ungrouped");
    close(ungrouped.verdict.curve().unwrap().at(1.0), 0.05 * (1.0 - (-0.9_f64).exp()), 1e-12);
    assert_eq!([verdict(&twelve), verdict(&ungrouped)], ["unacceptable"; 2]);
    assert_eq!(verdict(&case("broadly-acceptable-near-limit", "project")), "alarp");
    // `fn_curve` keeps its meaning.
    close(twelve.fn_curve.points()[0].n, 9.6, 1e-12);
}

#[test]
fn an_option_cannot_hide_below_one_death() {
    let (wall, mesh) =
        (case("option-flips-to-broadly-acceptable", "project"), case("option-hides-below-one", "project"));
    for option in [&wall.options["wall"], &mesh.options["mesh"]] {
        assert_eq!(option.verdict.overall.as_deref(), Some("unacceptable"));
    }
    let glancing = 0.002 * (1.0 - 0.99 * 0.994);
    close(
        mesh.options["mesh"].verdict.curve().unwrap().at(1.0),
        0.018 * (1.0 - 0.4 * 0.64) + glancing,
        1e-12,
    );
}

#[test]
fn a_vanishing_tail_decides_nothing() {
    assert_eq!(verdict(&case("binomial-tail-verdict", "project")), "broadly_acceptable");
}

#[test]
fn the_mean_is_judged() {
    for (file, mean) in [("project", 1.133e-2), ("strength", 2.02e-3), ("value-outside", 1.075e-2)] {
        let results = case("verdict-ignores-mean", file);
        assert_eq!(verdict(&results), "unacceptable", "{file}");
        assert_eq!(results.verdict.basis.unwrap().inputs, qra_model::InputBasis::Mean);
        close(results.verdict.pll.unwrap(), mean, 0.03);
    }
    has(&warnings(&case("verdict-ignores-mean", "value-outside")), "lies outside its own distribution");
}

#[test]
fn groups_in_one_collapse_are_one_building() {
    for file in ["project", "one-group", "individual"] {
        let results = case("collapse-split-groups", file);
        close(results.pll, 2e-4 * 20.55, 1e-3);
        results.individual_risk.values().for_each(|&risk| close(risk, 2e-4 * 20.55 / 60.0, 1e-3));
        assert_eq!(verdict(&results), "unacceptable");
    }
}

#[test]
fn a_second_way_to_fail_is_found() {
    for (name, file, expected) in [
        ("form-rain-threshold", "project", 1.58e-4),
        ("form-rain-threshold", "monte-carlo", 1.58e-4),
        ("form-series-system", "project", 3.05e-5),
        ("form-series-system", "importance", 3.05e-5),
    ] {
        let results = case(name, file);
        close(probability(&results), expected, CHECKED);
        assert_eq!(verdict(&results), "unacceptable");
    }
    has(&warnings(&case("form-series-system", "project")), "FORM gives 4.10 × 10⁻⁹|which is used");
}

#[test]
fn options_and_rows_are_checked_too() {
    let wall = case("limit-state-unchecked-in-option", "project");
    close(wall.options["key"].pll, 7.68e-3, CHECKED);
    has(&warnings(&wall), "with the option `key`, in the limit state `wall`");

    let register = case_portfolio("limit-state-unchecked-in-portfolio");
    register
        .slopes
        .iter()
        .zip([3.8e-2, 2.18e-2])
        .for_each(|(slope, expected)| close(slope.pll, expected, CHECKED));
    has(&register.warnings.to_string(), "`A`: in the limit state|`B`: in the limit state");
    let sampled = case_portfolio("limit-state-unchecked-in-portfolio/mc");
    // Its own Monte Carlo value stands, being within 15%.
    close(sampled.slopes[0].pll, 1.06e-3, 0.15);
    close(sampled.slopes[1].pll, 200.0 * 1.5e-24, 0.25);
}

#[test]
fn a_sample_that_cannot_fail_stops_nothing() {
    assert_eq!(case("form-stops-sampling", "project").uncertainty.unwrap().samples, 10_000);
}

#[test]
fn load_ranges_and_curves_are_integrated() {
    for (file, pll, region) in [
        ("project", 2.09e-4, "alarp"),
        ("manual", 1.83e-3, "unacceptable"),
        ("totalrisk-4-ranges", 1.14e-3, "increasing_justification"),
    ] {
        let results = case("load-range-median", file);
        close(results.pll, pll, 0.005);
        assert_eq!(verdict(&results), region);
        assert!(!warnings(&results).contains("first bound"));
    }
    has(&warnings(&case("load-range-median", "first-bound")), "probability of 0.416 at the first bound, 450");
    close(case("failure-frequency-wide-segment", "project").pll, 10.0 * 1e4_f64.ln() / 9999.0, 1e-4);
}

#[test]
fn what_is_not_judged_is_said() {
    let [dam, alarm] = ["project", "false-alarm"].map(|file| case("fn-chart-counts-survival", file));
    assert_eq!([verdict(&dam), verdict(&alarm)], ["evaluate_thoroughly", "decreasing_justification"]);
    close(dam.mean_loss.unwrap().n, 1500.0, 1e-12);
    has(&dam.verdict.not_judged[0], "failure is not defined");
    has(
        &case("individual-risk-not-judged", "project").verdict.not_judged[0],
        "individual risk is not judged|5.00 × 10⁻⁴",
    );
}

#[test]
fn a_section_is_no_safer_for_cracking_through() {
    let at = |pool| assess_with(case_project("gravity-safer-when-overturned", "project"), &[("pool", pool)]);
    let cracked = at(29.5);
    assert_eq!([verdict(&at(28.9)), verdict(&cracked)], ["increasing_justification"; 2]);
    close(cracked.verdict.pll.unwrap(), 1e-2, 1e-12);
    has(&warnings(&cracked), "cracks right through|the probability is 1.00");
}

#[test]
fn slips_are_warned_of() {
    has(
        &warnings(&case("unit-slips", "project")),
        "`tan_friction` is above 3|`slope_angle` is only|`tan` takes radians|as a percentage|`shadow_angle` \
         is only",
    );
    has(
        &warnings(&case("unasked-question-in-breakdown", "project")),
        "also holds on the paths where `collides` is not asked",
    );
    has(
        &case_portfolio("column-hidden-by-hazard").warnings.to_string(),
        "the hazard `large` has its own `reach`",
    );
}

#[test]
fn rounding_is_forgiven_and_costs_are_sampled() {
    close(case("floor-differs-from-spreadsheet/site", "project").pll, 0.003 * 29.0, 1e-12);
    let worthwhile =
        case("option-cost-not-sampled", "project").options["o"].uncertainty.as_ref().unwrap().worthwhile;
    close(worthwhile.unwrap(), 0.5625, 1e-3);
}
