//! One storm on many slopes.

use qra_harness::{close, has};

use crate::{register, try_assess, try_register, whole};

const SHARED: &str = "shared_hazards = ['storm']";
const TIMED: &str = "shared_hazards = ['storm']\nshared_questions = ['time']";

/// In a storm a slope fails with the chance `p`. It then kills 2 by night, and nobody by day.
const MODEL: &str = "[parameters]\nstorms = 0.1\np = 0.2\nnight = 0.25\nfalls = 0\n\
    [hazards.storm]\nfrequency = 'storms'\ntree = 't'\n[hazards.fall]\nfrequency = 'falls'\ntree = 'u'\n\
    [trees.t]\nfailure = \"fails == 'yes'\"\n\
    [[trees.t.questions]]\nid = 'fails'\nbranches = { yes = 'p', no = 'rest' }\n\
    [[trees.t.questions]]\nid = 'time'\nwhen = \"fails == 'yes'\"\nbranches = { night = 'night', day = 'rest' }\n\
    [[trees.t.outcomes]]\nwhen = \"time == 'night'\"\nfatalities = 2\n[[trees.t.outcomes]]\nfatalities = 0\n\
    [[trees.u.outcomes]]\nfatalities = 3\n";
const THREE: &str = "id,p,falls\nA,0.1,0\nB,0.2,1e-4\nC,0.5,0\n";

#[test]
fn slopes_fail_together_and_the_loss_of_life_is_the_same() {
    let (apart, shared, timed) =
        (register("", MODEL, THREE), register(SHARED, MODEL, THREE), register(TIMED, MODEL, THREE));
    for results in [&apart, &shared, &timed] {
        close(results.pll, 0.1 * 0.8 * 0.25 * 2.0 + 3e-4, 1e-12);
        close(results.fn_curve.pll_below(f64::INFINITY), results.pll, 1e-12);
    }
    assert_eq!((apart.fn_curve.at(4.0), apart.shared.is_none()), (0.0, true));
    close(shared.fn_curve.at(6.0), 0.1 * 0.01 * 0.25_f64.powi(3), 1e-12);
    close(timed.fn_curve.at(6.0), 0.1 * 0.01 * 0.25, 1e-12);
    // Two or more fail with the chance 0.02 + 0.05 + 0.1 − 2 × 0.01. The rockfall stays an event of its own.
    close(timed.fn_curve.at(3.0), 0.1 * 0.25 * 0.15 + 1e-4, 1e-12);
    close(timed.fn_curve.at(2.0), 0.1 * 0.25 * (1.0 - 0.9 * 0.8 * 0.5) + 1e-4, 1e-12);
    let found = timed.shared.unwrap();
    close(found.separate_fn_curve.at(2.0), apart.fn_curve.at(2.0), 1e-12);
    close(found.hazards[0].sizes[0].failures, 0.8, 1e-12);
}

#[test]
fn a_slope_whose_storm_is_another_is_an_error() {
    for (column, parts) in
        [("storms", "frequency|0.3 here and 0.1 on `A`"), ("night", "shared question `time`")]
    {
        let results = try_register(TIMED, MODEL, &format!("id,{column}\nA,0.1\nB,0.3\nC,0.1\n")).unwrap();
        assert!(!results.complete);
        has(&results.errors.to_string(), &format!("row 3|shared hazard `storm`|{parts}"));
    }
    for (keys, parts) in
        [("shared_hazards = ['strom']", "`strom`|`storm`"), ("shared_questions = ['time']", "`time`")]
    {
        has(&try_register(keys, MODEL, THREE).map(|it| it.pll).unwrap_err().to_string(), parts);
    }
}

#[test]
fn a_shared_answer_may_not_depend_on_a_slope_s_own() {
    let model = MODEL.replace(
        "when = \"fails == 'yes'\"\nbranches = { night = 'night'",
        "branches = { night = \"if(fails == 'yes', 0.9, 0.1)\"",
    );
    has(&try_register(TIMED, &model, THREE).unwrap().errors.to_string(), "depend on an earlier answer");
}

/// The rain is exceeded 1 / rain a year, and a slope fails with the chance 1 − 10 / rain. That is uniform over the
/// storms, so the number of like slopes that fail is uniform too.
fn graded(within: &str) -> String {
    format!(
        "[curves.rain]\npoints = [[10, 0.1], [1e9, 1e-9]]\ninterpolation = 'log_log'\nextrapolate = true\n[hazards.storm]\ntree = 't'\n\
         [[trees.t.questions]]\nid = 'rain'\nloads = {{ curve = 'rain', bounds = [10, 20]{within} }}\n\
         [[trees.t.questions]]\nid = 'fails'\nbranches = {{ yes = '1 - 10 / rain', no = 'rest' }}\n\
         [[trees.t.outcomes]]\nwhen = \"fails == 'yes'\"\nfatalities = 1\n[[trees.t.outcomes]]\nfatalities = 0\n"
    )
}

#[test]
fn the_load_is_shared_within_its_range_too() {
    let rows = (1..=19).fold("id\n".to_owned(), |rows, id| format!("{rows}S{id}\n"));
    let results = register(SHARED, &graded(""), &rows);
    for deaths in 1..=19 {
        close(results.fn_curve.at(deaths.into()), 0.1 * f64::from(20 - deaths) / 20.0, 0.01);
    }
    close(results.fn_curve.pll_below(f64::INFINITY), results.pll, 1e-9);
    let sizes = &results.shared.unwrap().hazards[0].sizes;
    for (size, mean) in sizes.iter().zip([0.25, 0.75]) {
        close(size.frequency, 0.05, 1e-9);
        close(size.failures, 19.0 * mean, 2e-3);
    }
    let at_medians = register(SHARED, &graded(", within = 'median'"), &rows);
    has(&at_medians.warnings.to_string(), "median loads|far too low");
    close(at_medians.fn_curve.at(19.0), 0.05 * (0.25_f64.powi(19) + 0.75_f64.powi(19)), 1e-6);
}

#[test]
fn an_uncertain_input_is_high_or_low_on_all_of_a_model_s_slopes() {
    let model = MODEL.replace("night = 0.25", "night = { uniform = [0, 0.5] }");
    let range = register("", &model, THREE).uncertainty.unwrap();
    for (found, night) in [(range.p5, 0.025), (range.p50, 0.25), (range.mean, 0.25), (range.p95, 0.475)] {
        close(found, 0.1 * 0.8 * night * 2.0 + 3e-4, 5e-3);
    }
}

#[test]
fn the_rare_storm_that_fails_every_slope_is_on_the_curve() {
    let model = graded("").replace("'1 - 10 / rain'", "'if(rain > 1e7, 1, 0)'");
    // The slopes fail together or not at all. The band that holds 1e7 is an eighth of its frequency wide.
    close(register(SHARED, &model, "id\nA\nB\nC\nD\nE\nF\n").fn_curve.at(6.0), 1e-7, 0.125);
}

/// The slope A has the first model, and B the second.
fn two_models(keys: &str, first: &str, second: &str) -> qra_results::PortfolioResults {
    let files =
        [("slopes.csv", "id,kind\nA,\nB,other\n".into()), ("other.toml", qra_harness::project(second))];
    let files = files.into_iter().map(|(name, text)| (name.into(), text.as_bytes().into())).collect();
    whole(try_assess(
        files,
        &format!("{keys}\nregister = 'slopes.csv'\nmodel_column = 'kind'\n[models]\nother = 'other.toml'"),
        first,
    ))
}

#[test]
fn a_model_with_another_name_for_what_is_shared_is_warned_of() {
    assert_eq!(two_models(TIMED, MODEL, MODEL).warnings.to_string().matches("looks like").count(), 0);
    for (old, new, parts) in [
        ("hazards.storm", "hazards.rainstorm", "`rainstorm` looks like the shared `storm`"),
        ("time", "tod", "`tod` looks like the shared `time`"),
    ] {
        has(&two_models(TIMED, MODEL, &MODEL.replace(old, new)).warnings.to_string(), parts);
    }
}

#[test]
fn models_are_independent_unless_their_storm_is_uncertain_and_shared() {
    let model = MODEL.replace("storms = 0.1", "storms = { uniform = [0, 1] }");
    // Each slope loses 0.1 lives in a storm, and the sum of two independent uniform values is triangular.
    close(two_models("", &model, &model).uncertainty.unwrap().p5, 0.1 * 0.1_f64.sqrt(), 0.05);
    close(two_models(SHARED, &model, &model).uncertainty.unwrap().p5, 0.2 * 0.05, 0.01);
    let partly = two_models("", &model, &format!("{model}[uncertainty]\nsamples = 0"));
    assert!(partly.uncertainty.is_none() && partly.warnings.to_string().contains("no range"));
}

#[test]
fn models_that_sample_a_shared_frequency_apart_are_warned_of() {
    let uncertain = MODEL.replace("storms = 0.1", "storms = { uniform = [0.01, 0.19] }");
    let warns = |other: &str| {
        let other = qra_harness::project(other);
        let files = [("slopes.csv", "id,p\nA,0.1\n"), ("b/project.toml", &other)];
        let files = files.map(|(name, text)| (name.into(), text.as_bytes().into())).into();
        let keys = format!("register = 'slopes.csv'\nmembers = ['b/project.toml']\n{SHARED}");
        whole(try_assess(files, &keys, &uncertain)).warnings.to_string().contains("too narrow")
    };
    assert!(!warns(&uncertain) && warns(MODEL) && warns(&uncertain.replace("storms", "rate")));
    assert!(warns(&format!("{uncertain}[uncertainty]\nsamples = 800")));
}

#[test]
fn models_that_draw_a_storms_frequency_apart_are_warned_of() {
    let model = MODEL.replace("storms = 0.1", "storms = { lognormal = { mean = 0.1, sd = 0.05 } }");
    let warnings = |seed: u32| {
        let other = qra_harness::project(&format!("{model}[uncertainty]\nseed = {seed}"));
        let files = [("slopes.csv", "id,kind\nA,one\nB,other\n"), ("other.toml", &other)];
        let files = files.into_iter().map(|(name, text)| (name.into(), text.as_bytes().into())).collect();
        let keys = format!(
            "register = 'slopes.csv'\n{SHARED}\nmodel_column = 'kind'\n[models]\none = 'model.toml'\nother = 'other.toml'"
        );
        whole(try_assess(files, &keys, &format!("{model}[uncertainty]\nseed = 7"))).warnings.to_string()
    };
    assert_eq!([7, 8].map(|seed| warnings(seed).contains("do not sample the frequency")), [false, true]);
}
