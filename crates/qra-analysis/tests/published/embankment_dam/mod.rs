//! Scott and Fiedler, "Shedding some light on this thing called risk assessment", part II.
//!
//! The article's results are missing from the copy used. The expected values are worked separately from its
//! inputs, with the flood curve extended log-linearly, and the tolerances are those of the digits shown.

use qra_harness::{assess, check_errors, close, evaluate, example, has, report_words, warnings};

#[test]
fn load_ranges_and_both_modes() {
    let results = example("embankment-dam");
    let hazard = &results.hazards["flood"];
    let in_range = |range: &str| {
        hazard.scenarios.iter().filter(|it| &*it.path["pool"] == range).map(|it| it.frequency).sum::<f64>()
    };
    close(hazard.frequency, 2.384e-3, 3e-4);
    close(hazard.frequency - in_range("2462 to 2464"), 2.441e-4, 3e-4);
    close(in_range("2466 to 2467"), 1.7e-5, 1e-9);
    close(in_range("above 2467"), 8e-6, 1e-9);

    let modes = hazard.modes.as_ref().unwrap();
    for (mode, alone, adjusted) in [("overtopping", 7.586e-6, 7.565e-6), ("sliding", 5.496e-6, 5.475e-6)] {
        close(modes.modes[mode].alone, alone, 1e-4);
        close(modes.modes[mode].frequency, adjusted, 1e-4);
    }
    let shared = hazard
        .scenarios
        .iter()
        .find(|it| it.path.values().map(|answer| &**answer).eq(["2466 to 2467", "sliding"]))
        .unwrap();
    close(shared.branches[1] / (0.055 * 0.92), 0.975_08, 1e-5);
    close(results.failure_frequency, modes.upper_bound, 1e-12);
    close(results.pll, 7.565e-6 + 5.475e-6 * 5.44, 1e-3);
    assert_eq!(results.verdict.societal.as_deref(), Some("decreasing_justification"));
    has(&warnings(&results), "`pool` is extrapolated");
    has(
        &report_words(&results),
        "common-cause adjustment|f-N|Loss of life: Flood after sliding|has not been \
         fitted|second-hand|unchecked",
    );
}

#[test]
fn table_3() {
    let losses = example("embankment-dam").floods["sliding"].losses;
    losses.into_iter().zip([0.99, 5.44, 11.85]).for_each(|(found, expected)| close(found, expected, 1e-3));
}

/// The reference values are given to two figures, and the sampling error is smaller than that.
/// By a separate simulation, in which the section also fails where its resultant leaves the base.
#[test]
fn a_plain_section_does_not_give_the_printed_probabilities() {
    let results = example("embankment-dam");
    let cases = &results.limit_states["lift_joint"].cases;
    assert_eq!(cases.iter().map(|case| case.compare_with.unwrap()).collect::<Vec<_>>(), [0.0015, 0.37, 0.92]);
    cases
        .iter()
        .zip([0.13, 0.57, 1.0])
        .for_each(|(case, expected)| close(case.probability, expected, 0.01 / expected));
}

#[test]
fn verbal_probabilities() {
    let words =
        ["virtually impossible", "very unlikely", "equally likely", "very likely", "virtually certain"];
    assert_eq!(words.map(|words| evaluate(&format!("verbal('{words}')"))), [0.01, 0.1, 0.5, 0.9, 0.99]);
}

#[test]
fn grahams_rates() {
    let columns =
        [(14.9, "precise"), (15.0, "vague"), (60.0, "precise"), (60.1, "vague"), (480.0, "precise")];
    let medium = [
        [0.03, 0.15, 0.35],
        [0.01, 0.04, 0.08],
        [0.005, 0.02, 0.04],
        [0.005, 0.03, 0.06],
        [0.002, 0.01, 0.02],
    ];
    let low = [
        [0.0, 0.01, 0.02],
        [0.0, 0.007, 0.015],
        [0.0, 0.002, 0.004],
        [0.0, 0.0003, 0.0006],
        [0.0, 0.0002, 0.0004],
    ];
    for (severity, row) in [("high", [[0.3, 0.75, 1.0]; 5]), ("medium", medium), ("low", low)] {
        for ((minutes, understanding), expected) in columns.into_iter().zip(row) {
            let rate = |estimate| {
                evaluate(&format!(
                    "flood_fatality_rate('{severity}', {minutes}, '{understanding}'{estimate})"
                ))
            };
            assert_eq!([", 'low'", "", ", 'high'"].map(rate), expected);
        }
    }
    has(
        &warnings(&assess("[parameters]\nr = \"flood_fatality_rate('high', 30, 'vague')\"")),
        "only to those who remain",
    );

    let reach = |warning: &str| {
        format!(
            "[[floods.f.reaches]]\ntitle = 'Town'\npeople = 100\nseverity = 'high'\n\
             understanding = 'vague'\nwarning = [{warning}]"
        )
    };
    close(assess(&reach("{ minutes = 30, remaining = 0.2 }")).floods["f"].losses[1], 15.0, 1e-12);
    check_errors(&reach("{ minutes = 30 }"), &["`remaining`"]);
    check_errors(
        &reach("{ minutes = 0, weight = 0.5 }, { minutes = 5, weight = 0.4 }"),
        &["weights|sum to 0.9"],
    );
}
