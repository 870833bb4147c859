//! Curves, limit states, roads and run-out, as a project uses them.

use qra_harness::{assess, check_errors, close, evaluate, example, has, one_loss, report_words, warnings};

const WEDGE: &str = "[limit_states.wedge]\nmargin = 'resistance - load'\nmethod = 'form'\nvariables = { \
                     resistance = { lognormal = { mean = 200, sd = 30 } }, load = { normal = { mean = 100, \
                     sd = 20 } } }\n";

#[test]
fn the_contracted_limit_state() {
    let results = assess(WEDGE);
    let json: serde_json::Value = serde_json::from_str(&results.to_json()).unwrap();
    close(json["limit_states"]["wedge"]["probability"].as_f64().unwrap(), 1.118e-3, 5e-4);
    close(json["limit_states"]["wedge"]["beta"].as_f64().unwrap(), 3.057, 2e-4);
    let found = results.limit_states["wedge"].general.as_ref().unwrap();
    close(found.design_point["load"], found.design_point["resistance"], 1e-6);
    assert!(found.sensitivities["load"] < -0.4 && found.sensitivities["resistance"] > 0.7);
    assert_eq!(warnings(&results), "");
    has(&report_words(&results), "FORM|Lognormal with mean 200 and sd 30|Design point");
}

fn standard_normal(margin: &str, method: &str) -> String {
    format!(
        "[limit_states.s]\nmargin = '{margin}'\nmethod = '{method}'\n\
         variables.z = {{ normal = {{ mean = 0, sd = 1 }} }}"
    )
}

#[test]
fn doubtful_solutions_say_so() {
    let none_fail = assess(&standard_normal("9 - z", "monte-carlo"));
    close(none_fail.limit_states["s"].general.as_ref().unwrap().probability, 1.1286e-19, 0.15);
    has(&warnings(&none_fail), "none of 100,000 samples fails");
    has(&warnings(&assess(&standard_normal("2 - abs(z + 0.01)", "form"))), "second way to fail");
    has(&warnings(&assess(&standard_normal("1 + z^2", "form"))), "no design point|so the probability is 0");
    check_errors(&standard_normal("sqrt(z + 2) - 0.1", "monte_carlo"), &["no value at z = −"]);
    check_errors(&standard_normal("y - z", "form"), &["unknown name `y`"]);
}

const RANGES: &str = "[curves.c]\npoints = [[0, 0.1], [10, 0.0]]\ninterpolation = 'linear'\n[hazards.h]\n\
                      tree = 't'\n[[trees.t.questions]]\nid = 'x'\n\
                      loads = { curve = 'c', bounds = [0, 4, 10] }\n";

/// The load and the strength are both uniform on 0 to 10, so each range fails with its mean load over 10.
#[test]
fn a_limit_state_is_evaluated_for_each_load_range() {
    let results = assess(&format!(
        "{RANGES}[[trees.t.questions]]\nid = 'fails'\nwhen = 'x < 10'\n\
         branches = {{ yes = \"failure_probability('s')\", no = 'rest' }}\n[[trees.t.outcomes]]\n\
         when = \"fails == 'yes'\"\nfatalities = 'x'\n[[trees.t.outcomes]]\nlethality = {{}}\n\
         [limit_states.s]\nper_load = 'x'\nmargin = 'strength - x'\nmethod = 'monte_carlo'\n\
         variables.strength.uniform = [0, 10]"
    ));
    for (case, expected) in results.limit_states["s"].cases.iter().zip([0.2, 0.7]) {
        close(case.probability, expected, 4.0 * case.standard_error.unwrap() / expected);
    }
    let deaths: Vec<f64> =
        results.hazards["h"].scenarios.iter().map(|scenario| scenario.fatalities).collect();
    // The mean load in a failure is the mean of its square over its mean.
    deaths
        .into_iter()
        .zip([8.0 / 3.0, 0.0, 52.0 / 7.0, 0.0, 0.0])
        .for_each(|(found, expected)| close(found, expected, 0.01));
}

#[test]
fn wide_tails_are_bounded_and_warned_of() {
    let results = assess(&format!(
        "[curves.c]\ninterpolation = 'linear'\npoints = [[0, 0.1], [10, 0.02]]\n[fragilities.f]\n\
         interpolation = 'linear'\npoints = [[0, 0], [10, 0.5]]\n{}",
        one_loss("\"failure_frequency('c', 'f')\"", "1")
    ));
    close(results.pll, 0.08 * 0.25 + 0.02, 1e-12);
    has(&warnings(&results), "25.0% of the frequency|the lower is 3.00 × 10⁻²");
}

#[test]
fn roads_run_out_and_vulnerability() {
    for (expression, expected) in [
        ("moving_vehicle_hit(4800, 5, 80)", 0.0125),
        ("stationary_vehicle_hit(876, 5, 5)", 0.05),
        ("event_rate(0, 50)", 0.01),
        ("volume_class_frequency(2, 0.5, 1, 100)", 1.8),
        ("tan(radians(travel_angle('debris flow', 1)))", 10f64.powf(-0.012)),
        ("tan(radians(travel_angle_from_cut(45, 100)))", 0.78),
        ("reach_probability(30, 30, 0.1)", 0.5),
    ] {
        close(evaluate(expression), expected, 1e-12);
    }
    let situations = [
        "outdoors, hit by rock",
        "outdoors, buried",
        "outdoors, not buried",
        "vehicle crushed",
        "vehicle damaged",
    ];
    assert_eq!(situations.map(|it| evaluate(&format!("vulnerability('{it}')"))), [0.5, 1.0, 0.1, 1.0, 0.3]);
    let situations =
        ["building collapsed", "building filled, buried", "building filled, not buried", "building struck"];
    assert_eq!(situations.map(|it| evaluate(&format!("vulnerability('{it}')"))), [1.0, 1.0, 0.2, 0.05]);

    has(&warnings(&assess("[parameters]\na = 'travel_angle_from_cut(45, 900)'")), "under 500 m³");
    has(&warnings(&assess("[parameters]\na = 'infinite_slope(100, 30, 120, 6, 30, 0.5)'")), "9.81 kN/m³");
    check_errors(
        "[parameters]\na = 'moving_vehicle_hit(100000, 5, 10)'",
        &["road is occupied must be from 0 to 1"],
    );
    check_errors(
        "[parameters]\na = \"vulnerability('vehicle crashed')\"\nb = 'event_rate(3)'",
        &["`vehicle crushed`", "write event_rate(events, years)"],
    );
}

#[test]
fn the_highway_counts_width_sight_and_kinds_of_vehicle() {
    let results = example("highway-rockfall");
    // Blocks of 10 to 100 m³ are 7 m wide. At the Bluff cut no driver can stop, and at the South cut one may be too near.
    let stopping = 80.0 / 3.6 * 2.5 + (80.0_f64 / 3.6).powi(2) / (2.0 * 9.81 * 0.35);
    let too_near = 1.0 - (-2400.0 * stopping / (24_000.0 * 80.0)).exp();
    for (cut, falls, runs_into) in [("Bluff", 0.0672, 1.0), ("South", 0.0192, too_near)] {
        let deaths = |(share, length, people): (f64, f64, f64)| {
            people * share * (2400.0 * (length + 7.0) / (24_000.0 * 80.0) * 0.4 + runs_into * 0.05)
        };
        let deaths: f64 =
            [(0.87, 5.0, 1.6), (0.125, 18.0, 1.1), (0.005, 12.0, 25.0)].map(deaths).iter().sum();
        let hazard = &results.hazards[&format!("fall.{cut} cut.10 to 100 m³")];
        close(hazard.risk.pll, falls * 0.7 * deaths, 1e-12);
        close(hazard.economic_loss, falls * 0.7 * 4800.0 * 15.0, 1e-12);
    }
    let sections: Vec<&str> = results.parts.totals[0].rows.iter().map(|it| &*it.value).collect();
    assert_eq!(sections, ["North cut", "Bluff cut", "South cut", "Other hazards"]);
    close(results.parts.totals[0].rows.iter().map(|it| it.share).sum(), 1.0, 1e-12);
    close(results.parts.risk_per_trip["commuter"], results.individual_risk["commuter"] / 730.0, 1e-12);
    has(&report_words(&results), "invented|Bunce|unchecked|Section, to scale");
}

#[test]
fn debris_reaches_block_36_only_below_its_shadow_angle() {
    let section = &example("shek-kip-mei").sections["block36"].geometry;
    assert_eq!(section.travel.iter().map(|travel| travel.2).collect::<Vec<_>>(), [true, true, false]);
    // The paper gives 10 m and 2 m of travel past the toe, to the nearest metre.
    close(section.travel[1].1, 10.0, 0.05);
    close(section.travel[2].1, 2.0, 0.25);
}
