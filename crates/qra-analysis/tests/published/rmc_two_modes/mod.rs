//! Two failure modes on one load, from the verification of RMC-TotalRisk (US Army Corps of Engineers).
//!
//! The expected values are by quadrature. RMC's own sampled figures are 2.1157 and 2.2044.
//! The tolerance is that of five printed digits, which ranges a quarter of a unit wide just reach.

use qra_harness::{assess, close};

fn two_modes(rule: &str, without_failure: bool) -> qra_analysis::Results {
    let loss = "interpolate(min(max(x, 60), 250), 60, 0, 100, 1, 140, 10, 200, 100, 250, 150)";
    let without =
        if without_failure { format!("fatalities_without_failure = '{loss}'") } else { String::new() };
    assess(&format!(
        "[curves.load]\nlognormal = {{ mean = 85, sd = 20 }}\n[hazards.h]\ntree = 't'\n\
         [[trees.t.questions]]\nid = 'x'\n\
         loads = {{ curve = 'load', from = 10, to = 410, ranges = 1600 }}\n[[trees.t.questions]]\n\
         id = 'mode'\nrule = '{rule}'\n\
         modes = {{ one = 'normal_cdf((x - 140) / 30)', two = 'normal_cdf((x - 160) / 10)' }}\n\
         [[trees.t.outcomes]]\nwhen = \"mode != 'none'\"\n\
         fatalities = \"if(mode == 'one', 5, 3) * {loss}\"\n{without}\n[[trees.t.outcomes]]\n\
         lethality = {{}}"
    ))
}

#[test]
fn both_rules() {
    for (rule, loss) in [("common_cause", 2.1128), ("weakest_first", 2.2030)] {
        let results = two_modes(rule, false);
        close(results.failure_frequency, 0.066_862, 5e-5);
        close(results.pll, loss, 5e-5);
    }
}

#[test]
fn the_loss_without_failure_is_subtracted() {
    let [whole, added] =
        [false, true].map(|without| two_modes("common_cause", without).hazards["h"].modes.clone().unwrap());
    close(added.modes["one"].pll, whole.modes["one"].pll * 4.0 / 5.0, 1e-12);
    close(added.modes["two"].pll, whole.modes["two"].pll * 2.0 / 3.0, 1e-12);
    close(two_modes("lower_bound", false).failure_frequency, whole.lower_bound, 1e-12);
}

fn joint(rule: &str, tree: &str) -> qra_analysis::Results {
    let loss = "interpolate_level(x, 60, 0, 100, 1, 140, 10, 200, 100, 250, 150)";
    let outcome = |mode: &str, factor: u8| {
        format!("[[trees.t.outcomes]]\nwhen = \"mode == '{mode}'\"\nfatalities = '{factor} * {loss}'\n")
    };
    assess(&format!(
        "[curves.load]\nlognormal = {{ mean = 85, sd = 20 }}\n[hazards.h]\ntree = 't'\n[trees.t]\n{}\n\
         [[trees.t.questions]]\nid = 'x'\nloads = {{ curve = 'load', bounds = [10, 60, 100, 140, 200] }}\n\
         [[trees.t.questions]]\nid = 'mode'\nrule = 'joint'\njoint_loss = '{rule}'\n\
         modes = {{ one = 'normal_cdf((x - 140) / 30)', two = 'normal_cdf((x - 160) / 10)' }}\n\
         {}{}[[trees.t.outcomes]]\nlethality = {{}}",
        tree.replace("LOSS", loss),
        outcome("one", 5),
        outcome("two", 3),
    ))
}

#[test]
fn modes_that_fail_together() {
    for (rule, loss) in [("sum", 2.5949), ("average", 2.1249), ("maximum", 2.2424), ("minimum", 2.0073)] {
        let results = joint(rule, "");
        close(results.failure_frequency, 0.066_862, 1e-3);
        close(results.pll, loss, 1e-3);
        qra_harness::has(
            &qra_harness::report_words(&results),
            &format!("The loss is then the {rule} of those"),
        );
    }
}

/// The mean loss without failure is by SciPy's quadrature, and so is its part in failures.
#[test]
fn incremental_background_and_total_risk_come_from_one_run() {
    let found = joint("sum", "fatalities_without_failure = 'LOSS'").increment.unwrap();
    close(found.background, 1.4267, 1e-3);
    close(found.incremental, 2.5949 - 0.45896, 1e-3);
    close(found.total, 2.5949 - 0.45896 + 1.4267, 1e-3);
}
