//! Curves that are given by percentiles, or that stay level; and the planar slide's loads.

use qra_harness::{assess, check_errors, close, evaluate, has, one_loss, report_words};

const Z_95: f64 = 1.644_853_626_951_472_2;

/// A frequency of 1e-2 at the load 1 and of 1e-4 at 2, with an error factor of 10.
const HAZARD: &str = "[curves.c]\ninterpolation = 'log_linear'\npercentiles.p5 = [[1, 1e-3], [2, 1e-5]]\n\
    percentiles.p50 = [[1, 1e-2], [2, 1e-4]]\npercentiles.p95 = [[1, 1e-1], [1.5, 1e-2], [2, 1e-3]]\n";

#[test]
fn a_hazard_curve_s_point_estimate_is_its_mean_and_its_samples_are_whole_curves() {
    let site = |frequency: &str| {
        assess(&format!(
            "criteria = 'hk-geo-three-zone'\ndevelopment = 'existing'\n{HAZARD}{}",
            one_loss(frequency, "1")
        ))
    };
    let results = site("\"exceedance('c', 1.75)\"");
    let (median, spread) = (10_f64.powf(-3.5), results.uncertainty.as_ref().unwrap().pll);
    close(results.pll, median * ((10_f64.ln() / Z_95).powi(2) / 2.0).exp(), 1e-6);
    [(spread.p5, 0.1), (spread.p50, 1.0), (spread.p95, 10.0)]
        .iter()
        .for_each(|&(found, factor)| close(found, factor * median, 0.01));
    close(spread.mean, results.pll, 0.02);
    has(&report_words(&results), "5th percentile|the point estimate is the mean curve");
    let ratio = site("\"exceedance('c', 2) / exceedance('c', 1)\"").uncertainty.unwrap().pll;
    [ratio.p5, ratio.p95].iter().for_each(|&found| close(found, 0.01, 1e-9));
}

#[test]
fn the_point_estimate_is_the_mean_of_extrapolated_curves_too() {
    let curve = "[curves.c]\ninterpolation = 'log_linear'\nextrapolate = true\npercentiles.p5 = [[1, 5e-3], [2, 2e-5]]\n\
                 percentiles.p50 = [[1, 1e-2], [2, 1e-4]]\npercentiles.p95 = [[1, 2e-2], [2, 5e-4]]\n";
    for load in [1.5, 2.7, 4.0_f64] {
        let found = assess(&format!("{curve}{}", one_loss(&format!("\"exceedance('c', {load})\""), "1")));
        let (median, factor) = (1e-2 * 0.01_f64.powf(load - 1.0), 2.0 * 2.5_f64.powf(load - 1.0));
        close(found.pll, median * ((factor.ln() / Z_95).powi(2) / 2.0).exp(), 2e-3);
    }
}

#[test]
fn a_level_hazard_curve_that_stops_short_of_the_failures_is_noted_beside_the_verdict() {
    let site = |failing_from: f64| {
        assess(&format!(
            "criteria = 'usbr-2011'\n[curves.c]\npoints = [[1, 0.1], [2, 1e-3]]\ninterpolation = 'log_linear'\n\
             beyond = 'level'\n[hazards.h]\ntree = 't'\n[[trees.t.questions]]\nid = 'x'\n\
             loads = {{ curve = 'c', bounds = [1] }}\n[[trees.t.questions]]\nid = 'mode'\nrule = 'common_cause'\n\
             modes = {{ a = 'if(x > {failing_from}, 1, 1e-4)' }}\n[[trees.t.outcomes]]\nwhen = \"mode == 'a'\"\n\
             fatalities = 50\n[[trees.t.outcomes]]\nfatalities = 0"
        ))
    };
    let short = site(2.5);
    has(&short.verdict.not_judged.concat(), "is taken never to pass 2|1.00 × 10⁻³ times a year");
    has(&report_words(&short), "No load above its last point is assumed");
    assert!(site(1.5).verdict.not_judged.is_empty());
    let by_frequency = assess(&format!(
        "criteria = 'usbr-2011'\n[curves.c]\npoints = [[1, 0.1], [2, 1e-3]]\ninterpolation = 'log_linear'\n\
         beyond = 'level'\n{}",
        one_loss("\"exceedance('c', 2.1)\"", "1")
    ));
    has(&by_frequency.verdict.not_judged.concat(), "is taken never to pass 2");
}

#[test]
fn a_fragility_s_normal_score_is_normal() {
    let table =
        |shift: f64| format!("[[0, 0], [1, {:e}], [2, 1]]", qra_stats::normal::cdf(shift * Z_95 - 2.0));
    let curve = |shifts: [f64; 3]| {
        let [low, middle, high] = shifts.map(table);
        format!(
            "[fragilities.f]\ninterpolation = 'normal'\npercentiles = {{ p5 = {low}, p50 = {middle}, p95 = {high} }}\n{}",
            one_loss("\"fragility('f', 1)\"", "1")
        )
    };
    // The mean of Φ(a + b z) is Φ(a / √(1 + b²)).
    close(assess(&curve([-0.5, 0.0, 0.5])).pll, qra_stats::normal::cdf(-2.0 / 1.25_f64.sqrt()), 1e-3);
    check_errors(&curve([0.5, 0.0, -0.5]), &["do not rise from the 5th to the 95th"]);
}

#[test]
fn tables_can_stay_level_or_start_from_nothing() {
    let read = |keys: &str, load: f64| {
        assess(&format!("[parameters]\nx = \"fragility('f', {load})\"\n[fragilities.f]\n{keys}")).parameters["x"]
    };
    let points = "points = [[1, 0.01], [3, 0.25]]\ninterpolation = 'log_linear'";
    for (beyond, below) in [("level", 0.01), ("from_zero", 0.0)] {
        for (load, expected) in [(0.0, below), (2.0, 0.05), (9.0, 0.25)] {
            close(read(&format!("{points}\nbeyond = '{beyond}'"), load), expected, 1e-12);
            close(
                evaluate(&format!("interpolate_{beyond}({load}, 1, 0.01, 2, 0.05, 3, 0.25)")),
                expected,
                1e-12,
            );
        }
    }
    close(read(&points.replace("[[1", "[[0, 0], [1"), 0.5), 0.005, 1e-12);

    // The load is uniform from 1 to 2 in 0.09 events a year, and stays at 2 in 0.01.
    let capped = assess(
        "[curves.c]\npoints = [[1, 0.1], [2, 0.01]]\ninterpolation = 'linear'\nbeyond = 'level'\n[hazards.h]\ntree = 't'\n\
         [[trees.t.questions]]\nid = 'x'\nloads = { curve = 'c', bounds = [1, 1.5, 5] }\n[[trees.t.outcomes]]\nfatalities = 'x'",
    );
    close(capped.pll, 0.09 * 1.5 + 0.01 * 2.0, 1e-3);
}

#[test]
fn an_earthquake_and_an_anchor_act_on_a_planar_slide() {
    // A dry, vertical face 10 m high on a plane at 45° weighs 1,000 kN/m.
    let slide = |more: &str| evaluate(&format!("planar_slide(0, 45, 20, 10, 90, 45, 0, 0, 9.81, {more})"));
    close(slide("0.2"), 0.8 / 1.2, 1e-12);
    close(slide("0, 200, 0"), 1.2 / 0.8, 1e-12);
    close(slide("0, 100, 45"), 1.0 + 0.1 * 2_f64.sqrt(), 1e-12);
    assert!(slide("0, 2000, 0") >= 1000.0);
}

#[test]
fn a_mean_curve_has_no_switching_value() {
    let site = format!("criteria = 'hk-geo-three-zone'\ndevelopment = 'existing'\n{HAZARD}");
    let results = assess(&(site + &one_loss("\"exceedance('c', 1.6)\"", "1")));
    let found = &results.uncertainty.unwrap().sensitivity[0];
    assert!(found.value.is_none() && !found.searched);
}

#[test]
fn a_loss_that_would_be_passed_over_is_refused() {
    let tree = |keys: &str, outcome: &str| {
        format!(
            "[hazards.h]\nfrequency = 1\ntree = 't'\n[trees.t]\n{keys}\n[[trees.t.questions]]\nid = 'mode'\n\
             rule = 'joint'\njoint_loss = 'sum'\nmodes = {{ a = 0.5, b = 0.5 }}\n[[trees.t.outcomes]]\n{outcome}"
        )
    };
    check_errors(&tree("", "fatalities = \"if(mode == 'a + b', 1000, 10)\""), &["made by `joint_loss`"]);
    let twice = tree("fatalities_without_failure = 1", "fatalities = 10\nfatalities_without_failure = 9");
    check_errors(&twice, &["gives `fatalities_without_failure` too"]);
}

#[test]
fn percentiles_that_end_at_different_loads_are_never_cut_short() {
    let body = |more: &str| {
        format!(
            "[curves.pool]\ninterpolation = 'log_linear'\n{more}\npercentiles.p5 = [[99, 1e-2], [104, 1e-5]]\n\
             percentiles.p50 = [[100, 1e-2], [106, 1e-5]]\npercentiles.p95 = [[101, 1e-2], [108, 1e-5]]\n\
             [uncertainty]\nsamples = 0\n{}",
            qra_harness::one_loss("\"exceedance('pool', 106)\"", "1")
        )
    };
    qra_harness::check_errors(&body("beyond = 'level'"), &["which not all three percentiles reach"]);
    // The mean is above the median.
    assert!(qra_harness::assess(&body("extrapolate = true")).pll > 1e-5);
}

#[test]
fn the_deaths_without_failure_are_in_the_report_and_not_taken_from_a_group() {
    let tree = "[hazards.h]\nfrequency = 1e-3\ntree = 't'\n[trees.t]\nfatalities_without_failure = 4\n[[trees.t.outcomes]]\n";
    let words = qra_harness::report_words(&qra_harness::assess(&format!("{tree}fatalities = 10")));
    qra_harness::has(&words, "only the deaths that a failure adds. They are: 4");
    let grouped = qra_harness::assess(&format!("{tree}lethality.town = 0.1\n[groups.town]\npeople = 100"));
    qra_harness::has(&qra_harness::warnings(&grouped), "not taken from the deaths in groups");
}
