//! The bases of a verdict.

use qra_harness::{assess, close, has, warnings};
use qra_model::{DeathBasis, InputBasis};
use qra_risk::Region;

use crate::harness::{HONG_KONG, verdict};

fn site(header: &str, frequency: &str, people: &str, lethality: &str, more: &str) -> qra_analysis::Results {
    assess(&format!(
        "{HONG_KONG}{header}\n[groups.all]\npeople = {people}\n[groups.nobody]\npeople = 0\n[hazards.h]\n\
         frequency = {frequency}\ntree = 't'\n[[trees.t.outcomes]]\nlethality.all = {lethality}\n{more}"
    ))
}

#[test]
fn a_fixed_basis_leaves_the_graver_finding_beside_the_verdict() {
    let results = site("basis.deaths = 'expected'", "3e-4", "3", "0.3", "");
    assert_eq!(verdict(&results), "broadly_acceptable");
    let graver = results.verdict.graver.as_ref().unwrap();
    assert_eq!((graver.region, graver.basis.deaths), (Region::Alarp, Some(DeathBasis::Whole)));
    has(&warnings(&results), "with whole deaths, it would be \"ALARP\"");

    let spread = "{ value = 2e-6, log_uniform = [1e-6, 1e-2] }";
    let at = |inputs: &str| site(&format!("basis.inputs = '{inputs}'"), spread, "2", "1", "");
    assert_eq!([verdict(&at("point")), verdict(&at("mean"))], ["broadly_acceptable", "unacceptable"]);
    assert_eq!(at("point").verdict.graver.unwrap().basis.inputs, InputBasis::Mean);
    assert_eq!(verdict(&site("basis.inputs = 'mean'", "1e-2", "2", "1", "")), "unacceptable");
}

/// With a uniform chance of death, every number of deaths from 0 to n is as likely as any other.
#[test]
fn the_mean_curves_agree_with_closed_forms() {
    let uniform = "{ uniform = [0, 1] }";
    let whole = site("basis = { inputs = 'mean', deaths = 'whole' }", "1e-5", "20", uniform, "");
    // Samples are merged in classes up to 3% wide, which tells most where everyone dies.
    for (n, tolerance) in [(1.0, 1e-3), (7.0, 1e-3), (20.0, 0.015)] {
        close(whole.verdict.curve().unwrap().at(n), 1e-5 * (21.0 - n) / 21.0, tolerance);
    }
    let expected = site("basis = { inputs = 'mean', deaths = 'expected' }", "1e-5", "20", uniform, "");
    close(expected.verdict.societal_detail.unwrap().upper_ratio, 1e-5 * 0.5 * 10.0 / 1e-3, 0.02);
}

#[test]
fn each_sample_is_judged_with_whole_deaths_too() {
    // F(1) is 0.657 of the frequency, which reaches the lower line at 1.522e-5.
    let few = site("", "{ uniform = [0, 4e-5] }", "3", "0.3", "");
    close(few.uncertainty.unwrap().exceedance.regions[&Region::Alarp], 1.0 - 1.522 / 4.0, 1e-3);
    // Among 400 people with 0.8 deaths expected, N F(N) is greatest at N = 1.
    let many = site("", "{ uniform = [0, 2e-3] }", "400", "0.002", "");
    close(
        many.uncertainty.unwrap().exceedance.upper_line.unwrap(),
        1.0 - 0.5 / (1.0 - 0.998_f64.powi(400)),
        1e-3,
    );
}

#[test]
fn a_tail_that_the_samples_miss_is_still_judged() {
    let results =
        site("", "0.5", "10", "'if(z > 4.3, 0.5, 0)'", "[parameters]\nz.normal = { mean = 0, sd = 1 }");
    assert_eq!(verdict(&results), "alarp");
    close(results.verdict.pll.unwrap(), 2.5 * 8.54e-6, 0.25);
    has(&warnings(&results), "miss rare values|`z`");

    // Φ(−2.9)² is 3.48e-6.
    for seed in 1..4 {
        let both =
            "[parameters]\na.normal = { mean = 0, sd = 1 }\nb.uniform = [0, 1]\nc.pert = [0.9, 1, 1.1]\n";
        let joint = site(
            "",
            "'c'",
            "100",
            "'if(a > 2.9 and b < 0.001866, 1, 1e-9)'",
            &format!("{both}[uncertainty]\nseed = {seed}"),
        );
        assert_eq!(verdict(&joint), "alarp");
        close(joint.verdict.pll.unwrap(), 3.48e-4, 0.25);
    }
    let states = "[parameters]\nstate.discrete = [[1, 0.30004], [2, 2e-5], [3, 0.69994]]";
    close(site("", "1", "100", "'if(state == 2, 1, 0)'", states).verdict.pll.unwrap(), 2e-3, 1e-9);
}

#[test]
fn a_large_loss_of_its_own_governs_however_rare() {
    assert_eq!(verdict(&site("fatalities = 'binomial'", "1e-13", "12000", "0.5", "")), "unacceptable");
    // P(N ≥ 1,000) is 0.013, so the tail is at about 1e-9 and 1e-11 a year.
    let tail = |frequency| site("", frequency, "2000", "0.475", "").verdict.region.unwrap();
    assert_eq!([tail("1e-7"), tail("1e-9")], [Region::IntenseScrutiny, Region::BroadlyAcceptable]);
}

#[test]
fn a_mean_that_is_not_sampled_is_named() {
    let results = site("", "{ uniform = [0, 1e-6] }", "3", "1", "[uncertainty]\nsamples = 0");
    has(&results.verdict.not_judged[0], "the mean over the uncertain inputs is not judged");
}

#[test]
fn a_value_on_the_edge_of_its_distribution_is_no_slip() {
    let warned = |input: &str| {
        warnings(&assess(&format!("[parameters]\nx = {{ {input} }}"))).contains("outside its own")
    };
    assert!(
        !warned("value = 0, triangular = [0, 0, 1]") && !warned("value = 36, normal = { mean = 30, sd = 2 }")
    );
    assert!(
        warned("value = 1.1, triangular = [0, 0, 1]")
            && warned("value = 0.5, normal = { mean = 30, sd = 2 }")
    );
}

#[test]
fn fitted_ranges_and_the_second_verbal_scale() {
    let of = |expression: &str| assess(&format!("[parameters]\nx = \"{expression}\""));
    has(&warnings(&of("travel_angle_on_slope(50)")), "17 to 43 degrees");
    has(&warnings(&of("loose_fill_reach_probability(25, 20000)")), "50 to 10,400 m³");
    let sound = of("travel_angle_on_slope(30) + tan(radians(30)) + loose_fill_reach_probability(25)");
    assert_eq!(warnings(&sound), warnings(&of("1")));
    assert_eq!(of("verbal_reclamation('very unlikely')").parameters["x"], 0.01);
}
