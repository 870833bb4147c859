//! Integration within load ranges, against closed forms.

use qra_analysis::Results;
use qra_harness::{assess, close, has, warnings};

use crate::harness::{HONG_KONG, verdict};

/// The load x is exceeded 0.1 exp(−x / 10) times a year. `more` goes inside `loads`.
fn storm(header: &str, more: &str, tree: &str) -> Results {
    assess(&format!(
        "{header}[curves.c]\npoints = [[0, 0.1], [10, 0.036787944117144235]]\n\
         interpolation = 'log_linear'\nextrapolate = true\n[hazards.h]\ntree = 't'\n\
         [[trees.t.questions]]\nid = 'x'\nloads = {{ curve = 'c', {more} }}\n{tree}"
    ))
}

fn failing(chance: &str, harm: &str) -> String {
    format!(
        "[[trees.t.questions]]\nid = 'fails'\nbranches = {{ yes = \"{chance}\", no = 'rest' }}\n\
         [[trees.t.outcomes]]\nwhen = \"fails == 'yes'\"\n{harm}\n[[trees.t.outcomes]]\n\
         lethality = {{}}\n"
    )
}

#[test]
fn a_chance_and_a_loss_that_rise_together() {
    let tree = failing("1 - exp(-x / 20)", "lethality.all = '1 - exp(-x / 5)'\neconomic_loss = 'x'")
        + "[groups.all]\npeople = 7";
    for bounds in ["bounds = [0]", "bounds = [0, 3, 50]", "from = 0, to = 80, ranges = 40"] {
        let results = storm("", bounds, &tree);
        let risk = 0.01 * (10.0 - 1.0 / 0.15 - 1.0 / 0.3 + 1.0 / 0.35);
        close(results.individual_risk["all"], risk, 1e-3);
        close(results.pll, 7.0 * risk, 1e-3);
        close(results.groups["all"].risk.pll, results.pll, 1e-12);
        close(results.economic_loss, 0.01 * (100.0 - 1.0 / 0.0225), 1e-3);
        for scenario in &results.hazards["h"].scenarios {
            close(scenario.branches.iter().product(), scenario.probability, 1e-12);
        }
        close(results.hazards["h"].scenarios.iter().map(|scenario| scenario.frequency).sum(), 0.1, 1e-12);
    }
}

#[test]
fn the_curve_follows_deaths_through_a_range() {
    let results = storm(HONG_KONG, "bounds = [0]", "[[trees.t.outcomes]]\nfatalities = 'x'");
    for n in [2.0, 10.0, 35.0, 120.0] {
        close(results.fn_curve.at(n), 0.1 * (-n / 10.0).exp(), 0.01);
    }
    close(results.verdict.societal_detail.unwrap().upper_ratio, 1000.0 / std::f64::consts::E, 0.01);
}

#[test]
fn a_condition_on_the_load_divides_a_range() {
    let tree = "[[trees.t.outcomes]]\nwhen = 'x > 37'\nfatalities = 2\n[[trees.t.outcomes]]\n\
                lethality = {}\n[breakdowns.b]\nwhen = 'x > 50'";
    let results = storm("", "bounds = [0, 10]", tree);
    close(results.pll, 0.2 * (-3.7_f64).exp(), 1e-3);
    close(results.breakdowns["b"].risk.pll, 0.2 * (-5.0_f64).exp(), 1e-3);
    assert_eq!(results.hazards["h"].scenarios.len(), 3);
}

#[test]
fn the_median_repeats_a_hand_calculation_and_is_not_kinder() {
    let results =
        storm(HONG_KONG, "bounds = [0], within = 'median'", &failing("min(1, 1e-8 * x^4)", "fatalities = 1"));
    close(results.pll, 0.1 * 1e-8 * (10.0 * 2f64.ln()).powi(4), 1e-12);
    // The incomplete gamma function P(5, 10) is 0.970747.
    close(results.verdict.pll.unwrap(), 0.1 * (24e-4 * 0.970_747 + (-10.0_f64).exp()), 1e-3);
    assert_eq!(verdict(&results), "alarp");
    has(&warnings(&results), "with each load range integrated, the potential loss of life is 2.38 × 10⁻⁴");
}

#[test]
fn loads_beyond_a_table_are_held_and_named() {
    let results =
        storm(HONG_KONG, "bounds = [0]", &failing("interpolate(x, 0, 0, 20, 0.5)", "fatalities = 1"));
    close(results.pll, 0.1 * 0.25 * (1.0 - (-2.0_f64).exp()), 1e-3);
    has(&results.verdict.not_judged.concat(), "13.5% of the loads above 0|outside the curve");
}

#[test]
fn uncertain_inputs_are_integrated_in_every_sample() {
    let tree = "[[trees.t.outcomes]]\nwhen = 'x > crest'\nfatalities = 'x / 10'\n[[trees.t.outcomes]]\n\
                lethality = {}\n[parameters]\ncrest.uniform = [40, 120]\n[uncertainty]\nsamples = 400";
    let results = storm(HONG_KONG, "bounds = [0, 50]", tree);
    // At a crest of 10 u the loss is 0.1 (u + 1) exp(−u), whose integral is −0.1 (u + 2) exp(−u).
    let mean = 0.1 * (6.0 * (-4.0_f64).exp() - 14.0 * (-12.0_f64).exp()) / 8.0;
    close(results.uncertainty.as_ref().unwrap().pll.mean, mean, 0.01);
    close(results.verdict.findings[2].pll, mean, 0.01);
}

/// The strength is lognormal, so the limit state is a fragility curve, which is integrated by another route.
#[test]
fn a_limit_state_follows_the_load_where_the_deaths_do() {
    let strength = "{ lognormal = { mean = 70, sd = 14 } }";
    let by_curve = storm(
        "",
        "bounds = [1, 30]",
        &(failing("fragility('f', x)", "fatalities = 'x^2'") + "[fragilities]\nf = " + strength),
    );
    for state in [
        format!("margin = 'r - x'\nvariables.r = {strength}"),
        "factor_of_safety.lognormal = { mean = '70 / x', cov = 0.2 }".into(),
    ] {
        let tree = failing("failure_probability('s')", "fatalities = 'x^2'")
            + "[limit_states.s]\nper_load = 'x'\n"
            + &state;
        let by_state = storm("", "bounds = [1, 30]", &tree);
        let deaths = |results: &Results| results.hazards["h"].scenarios[2].fatalities;
        close(deaths(&by_state), deaths(&by_curve), 0.02);
        close(by_state.pll, by_curve.pll, 0.15);
        assert!(by_state.limit_states["s"].used);
    }
}

/// The two modes of RMC-TotalRisk's verification, by quadrature.
#[test]
fn wide_ranges_give_the_modes_their_shares() {
    for (rule, loss) in [("common_cause", 2.1128), ("weakest_first", 2.2030)] {
        for bounds in ["[10]", "[10, 100, 150]"] {
            let results = assess(&format!(
                "[curves.load]\nlognormal = {{ mean = 85, sd = 20 }}\n[hazards.h]\ntree = \
                 't'\n[[trees.t.questions]]\nid = 'x'\nloads = {{ curve = 'load', bounds = {bounds} \
                 }}\n[[trees.t.questions]]\nid = 'mode'\nrule = '{rule}'\nmodes = {{ one = 'normal_cdf((x - \
                 140) / 30)', two = 'normal_cdf((x - 160) / 10)' }}\n[[trees.t.outcomes]]\nwhen = \"mode == \
                 'none'\"\nlethality = {{}}\n[[trees.t.outcomes]]\nfatalities = \"if(mode == 'one', 5, 3) * \
                 interpolate(min(max(x, 60), 250), 60, 0, 100, 1, 140, 10, 200, 100, 250, 150)\""
            ));
            close(results.failure_frequency, 0.066_862, 1e-3);
            close(results.hazards["h"].modes.as_ref().unwrap().upper_bound, 0.066_862, 1e-3);
            close(results.pll, loss, 0.005);
        }
    }
}

#[test]
fn a_limit_state_that_is_squared_follows_the_load() {
    let state =
        "[limit_states.s]\nper_load = 'x'\nmargin = 'r - x'\nvariables.r.normal = { mean = 80, sd = 6 }";
    let by_state =
        storm("", "bounds = [10]", &(failing("failure_probability('s')^2", "fatalities = 1") + state));
    close(
        by_state.pll,
        storm("", "bounds = [10]", &failing("normal_cdf((x - 80) / 6)^2", "fatalities = 1")).pll,
        0.15,
    );
}

#[test]
fn a_limit_state_does_not_hide_the_end_of_a_curve() {
    let tree = failing("failure_probability('s')", "fatalities = 100");
    let results = assess(&format!(
        "{HONG_KONG}[curves.c]\npoints = [[100, 0.1], [270, 1e-4]]\ninterpolation = 'log_linear'\n\
         [hazards.h]\ntree = 't'\n[[trees.t.questions]]\nid = 'x'\n\
         loads = {{ curve = 'c', bounds = [200] }}\n{tree}[limit_states.s]\nper_load = 'x'\n\
         margin = 'r - x'\nvariables.r.normal = {{ mean = 300, sd = 10 }}"
    ));
    has(
        &results.verdict.not_judged.concat(),
        "(1.00 × 10⁻⁴ a year) are not judged|1.00 × 10⁻² deaths a year",
    );
}

#[test]
fn a_narrow_band_of_loads_is_found() {
    for band in ["x > 101 and x < 101.2", "abs(x - 101.1) < 0.1"] {
        let results = storm("", "bounds = [0, 20]", &failing(&format!("if({band}, 1, 0)"), "fatalities = 1"));
        close(results.pll, 0.1 * ((-10.1_f64).exp() - (-10.12_f64).exp()), 0.01);
    }
}
