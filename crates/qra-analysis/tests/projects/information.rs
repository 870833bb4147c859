//! Shares of the variance, and the value of knowing an input, against closed forms.

use std::f64::consts::PI;

use qra_harness::{assess, close, has, one_loss, report_words};
use qra_results::{InputWorth, Results};
use qra_stats::normal;
use qra_stats::sobol::Estimate;

fn input<'r>(results: &'r Results, name: &str) -> &'r InputWorth {
    let all = &results.uncertainty.as_ref().unwrap().information.inputs;
    all.iter().find(|it| it.input == format!("parameters.{name}")).unwrap()
}

/// The error must be small, and must cover the miss.
#[track_caller]
fn agrees(found: Estimate, expected: f64, most_error: f64) {
    assert!(
        found.error <= most_error && (found.value - expected).abs() <= 3.5 * found.error + 1e-12,
        "{found:?}, not {expected}"
    );
}

#[test]
fn ishigami_s_function() {
    let inputs: String = ["x", "y", "z"].map(|it| format!("{it} = {{ uniform = ['-pi', 'pi'] }}\n")).concat();
    let results = assess(&format!(
        "[parameters]\n{inputs}{}",
        one_loss("'20 + sin(x) + 7 * sin(y)^2 + 0.1 * z^4 * sin(x)'", "1")
    ));
    let (x, y, both) = (
        (1.0 + 0.1 * PI.powi(4) / 5.0).powi(2) / 2.0,
        49.0 / 8.0,
        0.01 * PI.powi(8) * (1.0 / 18.0 - 1.0 / 50.0),
    );
    for (name, alone, in_all) in [("x", x, x + both), ("y", y, y), ("z", 0.0, both)] {
        agrees(input(&results, name).first_order, alone / (x + y + both), 0.01);
        agrees(input(&results, name).total, in_all / (x + y + both), 0.01);
    }
}

#[test]
fn a_correlated_input_tells_of_the_other_and_adds_less_of_its_own() {
    let inputs: String =
        ["x", "y", "z"].map(|it| format!("{it} = {{ normal = {{ mean = 50, sd = 1 }} }}\n")).concat();
    let results = assess(&format!(
        "[parameters]\n{inputs}[uncertainty]\ncorrelations = [{{ between = ['x', 'y'], rank = 0.5 }}]\n{}",
        one_loss("'x + 2 * y + z'", "1")
    ));
    let r = 2.0 * (PI / 12.0).sin();
    let variance = 6.0 + 4.0 * r;
    for (name, alone, in_all) in
        [("x", 1.0 + 2.0 * r, 1.0 - r * r), ("y", 2.0 + r, 4.0 * (1.0 - r * r)), ("z", 1.0, 1.0)]
    {
        agrees(input(&results, name).first_order, alone * alone / variance, 0.015);
        agrees(input(&results, name).total, in_all / variance, 0.015);
    }
}

#[test]
fn the_value_of_knowing_a_normal_benefit_is_its_loss_integral() {
    let results = assess(&format!(
        "[parameters]\nx = {{ normal = {{ mean = 6e-3, sd = 8e-4 }} }}\ny = {{ normal = {{ mean = 4e-3, sd = 6e-4 }} }}\n\
         z = {{ uniform = [0, 1e-3] }}\nkept = 1\n{}[options.fix]\ncapital_cost = 96000\nlife_years = 10\nparameters.kept = 0\n\
         [economics]\ndiscount_rate = 0\nvalue_of_life = 1e6\n[uncertainty]\nsamples = 100000",
        one_loss("'kept * (x + y) + z'", "1")
    ));
    // The net benefit is 400 a year on average, and knowing an input spreads it by 1e6 times that input's deviation.
    let worth = |sd: f64| {
        sd * (-(400.0 / sd).powi(2) / 2.0).exp() / (2.0 * PI).sqrt() - 400.0 * normal::cdf(-400.0 / sd)
    };
    close(input(&results, "x").value.unwrap().value, worth(800.0), 0.03);
    close(input(&results, "y").value.unwrap().value, worth(600.0), 0.04);
    assert!(input(&results, "z").value.unwrap().value < 0.5);
    let choice = results.uncertainty.as_ref().unwrap().information.choice.as_ref().unwrap();
    assert_eq!((choice.option.as_deref(), choice.present_worth), (Some("fix"), Some(10.0)));
    agrees(choice.value_of_all, worth(1000.0), 2.0);
    has(&report_words(&results), "What is worth finding out|could change that");
}

#[test]
fn shares_of_a_long_tail_are_called_rough() {
    for (factor, is_rough) in [(1.5, false), (30.0, true)] {
        let inputs = ["a", "b"]
            .map(|it| format!("{it} = {{ lognormal = {{ median = 0.01, error_factor = {factor} }} }}\n"));
        let results = assess(&format!("[parameters]\n{}{}", inputs.concat(), one_loss("'a * b'", "1")));
        assert_eq!(report_words(&results).contains("the shares are rough"), is_rough);
        assert!(input(&results, "a").first_order.value <= input(&results, "a").total.value);
    }
}

#[test]
fn what_rests_on_a_few_rare_samples_is_not_called_nothing() {
    for (chance, seed) in [(3e-4, 3), (3e-4, 4), (1e-4, 1)] {
        let words = report_words(&assess(&format!(
            "[parameters]\nd = {{ discrete = [[0, {}], [1, {chance}]] }}\nu = {{ uniform = [0.5, 1.5] }}\n{}\
             [options.o]\nannual_cost = 2e4\nparameters = {{ d = 0 }}\n[economics]\ndiscount_rate = 0.04\n\
             value_of_life = 5e6\n[uncertainty]\nseed = {seed}",
            1.0 - chance,
            one_loss("'u * 1e-5 + d * 0.01'", "120")
        )));
        has(&words, "too few samples to tell what an input is worth");
        assert!(!words.contains("would remove <0.1%") && !words.contains("To know “U”"), "{words}");
    }
}

/// The chance of failure is uniform, and a work that costs 10,000 saves 20,000 times it. To know it is worth
/// the mean of max(0, 20,000 p − 10,000).
#[test]
fn the_weights_of_a_dirichlet_are_one_input() {
    let results = qra_harness::assess(
        "[parameters]\nf = 2e-3\n[hazards.h]\nfrequency = 'f'\ntree = 't'\n\
         [[trees.t.questions]]\nid = 'slope'\ndirichlet = { fails = 1, holds = 1 }\n\
         [[trees.t.outcomes]]\nwhen = \"slope == 'fails'\"\nfatalities = 1\n[[trees.t.outcomes]]\nlethality = {}\n\
         [options.fix]\nannual_cost = 10000\nparameters.f = 0\n[economics]\nvalue_of_life = 1e7",
    );
    let [only] = &results.uncertainty.as_ref().unwrap().information.inputs[..] else { unreachable!() };
    close(only.first_order.value, 1.0, 0.02);
    close(only.value.unwrap().value, 2500.0, 0.04);
    qra_harness::has(&qra_harness::report_words(&results), "to know “Slope: the chances of its answers”");
}

const PRICED: &str = "[economics]\ndiscount_rate = 0\nvalue_of_life = 1e7\n";

#[test]
fn rare_values_that_the_samples_miss_count_in_the_case_and_leave_no_shares() {
    let results = assess(&format!(
        "criteria = 'usbr-2011'\n[parameters]\nk = 1\nd.discrete = [[1, 0.99998], [4e5, 2e-5]]\nn.uniform = [50, 150]\n\
         [hazards.h]\nfrequency = '1e-6 * k * d'\ntree = 't'\n[[trees.t.outcomes]]\nfatalities = 'n'\n\
         [options.fix]\nparameters = {{ k = 0 }}\nannual_cost = 6000\n{PRICED}"
    ));
    // The option saves 9e-4 lives a year, which are worth 9,000.
    let case = results.options["fix"].uncertainty.as_ref().unwrap().justification;
    assert_eq!(case, Some(qra_risk::Justification::VeryStrong));
    let found = &results.uncertainty.as_ref().unwrap().information;
    assert!(found.is_unknown && found.choice.is_none());
    has(&report_words(&results), "or to tell what each is worth finding out");
}

#[test]
fn an_option_that_costs_lives_at_the_mean_has_no_case() {
    let results = assess(&format!(
        "[parameters]\nk = 1\nx = {{ value = 0.5, uniform = [0.4, 3.6] }}\n{}[options.a]\nparameters = {{ k = 'x' }}\n\
         annual_cost = 10\n{PRICED}",
        one_loss("'1e-4 * k'", "1")
    ));
    close(results.options["a"].uncertainty.as_ref().unwrap().mean_lives_saved, -1e-4, 1e-3);
    let words = report_words(&results);
    has(&words, "saves nobody at the mean");
    assert!(!words.contains("the case for it is"));
}

#[test]
fn an_option_that_changes_an_outcome_s_own_deaths_without_failure_is_warned_of() {
    let results = assess(
        "[parameters]\na = 2\nb = 'a'\n[hazards.h]\nfrequency = 1e-3\ntree = 't'\n[[trees.t.outcomes]]\nfatalities = 50\n\
         fatalities_without_failure = 'b'\n[options.o]\nparameters = { a = 20 }",
    );
    has(&qra_harness::warnings(&results), "so a rise in them counts as lives saved");
}

#[test]
fn an_option_that_is_never_chosen_does_not_shorten_the_years() {
    let results = assess(&format!(
        "[parameters]\nk = 1\nx.uniform = [0, 2]\n{}[options.a]\nparameters = {{ k = 0 }}\ncapital_cost = 1e5\n\
         life_years = 100\n[options.b]\nparameters = {{ k = 0.99 }}\ncapital_cost = 1e5\nlife_years = 2\n{PRICED}",
        one_loss("'1e-4 * k * x'", "1")
    ));
    assert_eq!(results.uncertainty.unwrap().information.choice.unwrap().years, Some(100.0));
}

#[test]
fn deaths_that_an_option_adds_without_failure_are_taken_from_the_lives_that_it_saves() {
    let with = |spill: f64| {
        assess(&format!(
            "[parameters]\np = 0.01\nspill = 1\nf.uniform = [0, 2e-2]\n[hazards.h]\nfrequency = 'f'\ntree = 't'\n\
             [trees.t]\nfatalities_without_failure = 'spill'\n[[trees.t.questions]]\nid = 'fails'\n\
             branches = {{ yes = 'p', no = 'rest' }}\n[[trees.t.outcomes]]\nwhen = \"fails == 'yes'\"\nfatalities = 101\n\
             [[trees.t.outcomes]]\nlethality = {{}}\n[options.plug]\nparameters = {{ p = 0, spill = {spill} }}\n\
             annual_cost = 1000\n{PRICED}"
        ))
    };
    // Failures add one death to each of 0.01 events a year.
    for (spill, saved) in [(0.5, 0.01), (1.5, 0.005), (3.0, -0.01)] {
        let results = with(spill);
        let option = &results.options["plug"];
        close(option.lives_saved, saved, 1e-9);
        close(option.uncertainty.as_ref().unwrap().lives_saved.mean, saved, 1e-3);
        assert_eq!(option.cost_per_life_saved.is_some(), saved > 0.0);
        assert_eq!(report_words(&results).contains("a year that occur without failure"), spill > 1.0);
    }
}
