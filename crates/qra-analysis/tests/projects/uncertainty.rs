//! Sampling, against closed forms. Each tolerance is four standard errors of plain random sampling.

use qra_analysis::results::Uncertainty;
use qra_harness::{assess, check_errors, close, example, has, one_loss, report_words, warnings};

const N: f64 = 10_000.0;

fn sampled(body: &str) -> Uncertainty {
    assess(body).uncertainty.unwrap()
}

fn share_is(found: f64, expected: f64) {
    close(found, expected, 4.0 * ((1.0 - expected) / expected / N).sqrt());
}

#[test]
fn every_family_has_its_mean_and_deviation() {
    let euler = 0.577_215_664_9;
    for (distribution, mean, sd) in [
        ("uniform = [1, 4]", 2.5, 0.75_f64.sqrt()),
        ("log_uniform = [1, 'exp(1)']", 1.718_281_828, 0.491_971_1),
        ("triangular = [0, 0, 3]", 1.0, 0.5_f64.sqrt()),
        ("pert = [0, 3, 6]", 3.0, (9.0_f64 / 7.0).sqrt()),
        ("normal = { mean = 10, cov = 0.1 }", 10.0, 1.0),
        ("normal = { mean = 0, sd = 1 }, min = 0", 0.797_884_56, 0.602_810_27),
        ("lognormal = { mean = 2, sd = 1 }", 2.0, 1.0),
        ("lognormal = { median = 1, error_factor = 'exp(0.5 * 1.644853627)' }", 1.133_148_45, 0.603_900_53),
        ("lognormal = { p5 = 'exp(-0.8224268)', p95 = 'exp(0.8224268)' }", 1.133_148_45, 0.603_900_53),
        ("beta = { alpha = 2, beta = 3 }", 0.4, 0.2),
        ("gamma = { shape = 4, scale = 0.5 }", 2.0, 1.0),
        ("gumbel = { location = 10, scale = 1 }", 10.0 + euler, 1.282_549_83),
        ("discrete = [[1, 0.5], [3, 0.5]]", 2.0, 1.0),
        ("counted = { events = 0, years = 10 }", 0.05, 0.005_f64.sqrt()),
    ] {
        let results = assess(&one_loss(&format!("{{ {distribution} }}"), "1"));
        close(results.pll, mean, 1e-6);
        let found = results.uncertainty.unwrap().pll;
        close(found.mean, mean, 4.0 * sd / mean / N.sqrt());
        // The kurtosis of these is at most 15.
        close(found.sd, sd, 4.0 * (14.0 / 4.0 / N).sqrt());
    }
}

const PRODUCT: &str = "[parameters]\na = { lognormal = { median = 1e-4, error_factor = 3 } }\n\
                       b = { lognormal = { median = 5, error_factor = 2 } }\n";

fn sigmas() -> (f64, f64) {
    (3f64.ln() / 1.644_853_627, 2f64.ln() / 1.644_853_627)
}

/// From 100,000 samples on, only those near the percentiles are kept.
#[test]
fn many_samples_have_the_percentiles_of_a_lognormal() {
    let body = format!("{PRODUCT}{}[uncertainty]\nsamples = 150001", one_loss("'a'", "3"));
    let (found, mean) = (sampled(&body), 1e-4 * (sigmas().0.powi(2) / 2.0).exp());
    let (risk, band) = (found.individual_risk["all"], &found.fn_band[0]);
    let each = [found.pll, found.failure_frequency, risk].map(|it| [it.p5, it.p50, it.p95, it.mean]);
    for (found, scale) in
        each.into_iter().chain([[band.p5, band.p50, band.p95, band.mean]]).zip([3.0, 1.0, 1.0, 1.0])
    {
        // One input's strata hold each percentile to within a sample.
        let expected = [1e-4 / 3.0, 1e-4, 3e-4, mean];
        found.into_iter().zip(expected).for_each(|(found, expected)| close(found, scale * expected, 1e-4));
    }
    close(risk.sd, mean * sigmas().0.powi(2).exp_m1().sqrt(), 1e-2);
}

#[test]
fn a_product_of_lognormals_with_and_without_correlation() {
    let (a, b) = sigmas();
    for rank in [0.0, 0.6, -0.8] {
        let rho = 2.0 * (std::f64::consts::PI * rank / 6.0).sin();
        let sigma = (a * a + b * b + 2.0 * rho * a * b).sqrt();
        let found = sampled(&format!(
            "{PRODUCT}{}[uncertainty]\ncorrelations = [{{ between = ['b', 'a'], rank = {rank} }}]",
            one_loss("'a'", "'b'")
        ));
        close(
            found.pll.mean,
            5e-4 * (sigma * sigma / 2.0).exp(),
            4.0 * ((sigma * sigma).exp_m1() / N).sqrt(),
        );
        // The standard error of a percentile of ln x is σ √(p (1 − p) / N) / φ(z).
        for (value, error, z, factor) in [
            (found.pll.p5, 0, -1.644_853_6, 2.113),
            (found.pll.p50, 1, 0.0, 1.253),
            (found.pll.p95, 2, 1.644_853_6, 2.113),
        ] {
            close(value, 5e-4 * (sigma * z).exp(), 4.0 * sigma * factor / N.sqrt());
            close(found.pll.percentile_errors[error], value * sigma * factor / N.sqrt(), 0.6);
        }
        let own = found.sensitivity.iter().find(|it| it.name == "a").unwrap();
        close(
            own.rank_correlation,
            6.0 / std::f64::consts::PI * ((a + rho * b) / sigma / 2.0).asin(),
            4.0 / N.sqrt(),
        );
    }
}

#[test]
fn the_band_the_criteria_and_the_switching_values() {
    let header = "criteria = 'hk-geo-three-zone'\ndevelopment = 'existing'\n";
    let fixed = sampled(&format!(
        "{header}{}",
        one_loss("{ uniform = [0, 4e-4], value = 5e-5 }", "10\nindividual = false")
    ));
    share_is(fixed.exceedance.upper_line.unwrap(), 0.75);
    share_is(fixed.exceedance.lower_line.unwrap(), 0.9975);
    assert!(fixed.fn_band_is_exact);
    close(fixed.fn_band[0].p95, 3.8e-4, 1e-3);
    let input = &fixed.sensitivity[0];
    close(input.results[0], 2e-4, 1e-12);
    close(input.switch_above.unwrap().value, 1e-4, 1e-7);
    close(input.switch_below.unwrap().value, 1e-6, 1e-7);

    let varying = sampled(&format!("{header}{}", one_loss("5e-5", "{ uniform = [1, 41] }")));
    share_is(varying.exceedance.upper_line.unwrap(), 21.0 / 40.0);
    assert_eq!(varying.exceedance.individual["all"], 0.0);
    varying
        .fn_band
        .iter()
        .filter(|point| point.n < 39.0)
        .for_each(|point| share_is(point.mean / 5e-5, ((41.0 - point.n) / 40.0).min(1.0 - 1e-9)));
}

#[test]
fn a_parameter_used_twice_takes_one_value_in_a_sample() {
    let found =
        sampled(&format!("[parameters]\nx = {{ uniform = [0, 1] }}\n{}", one_loss("'1 + x - x'", "1")));
    assert!(found.pll.sd < 1e-15);
    // Two events with one uncertain probability: the mean of p² is 1/3, not 1/4.
    let tree = sampled(
        "[parameters]\np = { uniform = [0, 1] }\n[events]\na = 'p'\nb = 'p'\n\
         c = { beta = { alpha = 1, beta = 1 } }\n[fault_trees.t]\ntop = 'g'\n\
         gates.g.and = ['a', 'b', 'c']",
    );
    close(tree.fault_trees["t"].mean, 1.0 / 6.0, 4.0 * (36.0 / 15.0 - 1.0_f64).sqrt() / N.sqrt());
}

#[test]
fn dirichlet_branches_sum_to_one_and_have_beta_margins() {
    let body = "[hazards.h]\nfrequency = 1\ntree = 't'\n[[trees.t.questions]]\nid = 'q'\n\
                dirichlet = { a = 2, b = 1, c = 2 }\n[[trees.t.outcomes]]\nwhen = \"q == 'a'\"\n\
                fatalities = 1\n[[trees.t.outcomes]]\nlethality = {}";
    let results = assess(body);
    close(results.pll, 0.4, 1e-12);
    let found = results.uncertainty.unwrap().pll;
    close(found.mean, 0.4, 4.0 * 0.5 / N.sqrt());
    close(found.sd, 0.2, 4.0 * (0.5 / N).sqrt());
}

/// With the mean of z uniform, the limit state's probability has the percentiles Φ(−2.9), Φ(−2) and Φ(−1.1).
#[test]
fn a_limit_states_variability_stays_inside_it() {
    let body = "[parameters]\nm = { uniform = [1, 3] }\n[limit_states.s]\nmargin = 'z'\n\
                variables.z.normal = { mean = 'm', sd = 1 }\n[uncertainty]\nsamples = 2000";
    let found = sampled(body).limit_states["s"];
    [(found.p5, 1.865_813e-3), (found.p50, 2.275_013e-2), (found.p95, 0.135_666)]
        .into_iter()
        .for_each(|(found, expected)| close(found, expected, 5e-3));
}

#[test]
fn bad_samples_and_impossible_correlations_are_errors() {
    let risky = "[parameters]\nlethal = { uniform = [0.6, 1.1] }\n".to_owned()
        + &one_loss("1", "1").replace("all = 1", "all = 'lethal'");
    check_errors(
        &risky,
        &["20.0% of the samples (2,000 of 10,000)|`lethal`|must be from 0 to 1|never clamped"],
    );
    let three = "[parameters]\na.uniform = [0, 1]\nb.uniform = [0, 1]\nc.uniform = [0, 1]\nd = 1\n\
                 [uncertainty]\ncorrelations = ";
    let pair = |a, b, rank| format!("{{ between = ['{a}', '{b}'], rank = {rank} }}");
    check_errors(
        &format!("{three}[{}, {}, {}]", pair("a", "b", 0.9), pair("b", "c", 0.9), pair("a", "c", -0.9)),
        &["correlation matrix is impossible|`a` with `c` at -0.9"],
    );
    check_errors(&format!("{three}[{}]", pair("a", "d", 0.5)), &["no uncertain input `d`"]);
    check_errors(
        "[parameters]\na = { uniform = [2, 1] }\nb = { lognormal = { mean = 1, median = 1 } }",
        &["above the minimum", "do not give a lognormal"],
    );
    has(&warnings(&assess(&(one_loss("1", "1") + "[uncertainty]"))), "every sample is the point estimate");
}

#[test]
fn samples_that_stop_a_load_range_are_one_error_and_never_left_out() {
    let site = |frequency: &str, chance: &str| {
        format!(
            "[parameters]\nu.uniform = [0, 4]\n[curves.c]\npoints = [[1, 0.1], [2, '{frequency}']]\ninterpolation = 'linear'\nbeyond = 'level'\n\
             [hazards.h]\ntree = 't'\n[[trees.t.questions]]\nid = 'x'\nloads = {{ curve = 'c', bounds = [1, 2] }}\n\
             [[trees.t.questions]]\nid = 'f'\nbranches = {{ yes = '{chance}', no = 'rest' }}\n\
             [[trees.t.outcomes]]\nfatalities = 'x'"
        )
    };
    // Each fails where `u` is above 3.
    check_errors(&site("u / 30", "x / 5"), &["25.0% of the samples|`u`|not monotonic"]);
    check_errors(&site("0.01", "x * u / 6"), &["25.0% of the samples|`u`|must be from 0 to 1"]);
}

#[test]
fn the_examples_show_it_all() {
    for name in ["embankment-dam", "shek-kip-mei-options"] {
        has(
            &report_words(&example(name)),
            "Latin hypercube|Tornado chart|switching values|Disproportion ratio|same samples|llustrative",
        );
    }
    close(example("shek-kip-mei-options").pll, example("shek-kip-mei").pll, 1e-12);
}

fn judged(body: &str) -> qra_analysis::Results {
    qra_harness::assess_text(&format!(
        "format = 1\n[project]\ntitle = 'T'\ndate = 2026-12-20\ncriteria = 'hk-geo-three-zone'\ndevelopment = 'existing'\n{body}"
    ))
}

/// SciPy's mixture of binomials puts more than 5,000 deaths at 9.7e-10 a year. The others reach it in 0.3% of cases.
#[test]
fn the_mean_curve_keeps_the_few_losses_that_pass_a_limit_on_size() {
    for (people, harm) in [
        ("[5000, 5545]", "lethality = { all = 0.9 }"),
        ("[4000, 5003]", "lethality = { all = 1 }"),
        ("[4000, 5012]", "lethality = { all = 1 }\nhit = { all = 0.3 }"),
    ] {
        let body =
            one_loss("1e-7", &format!("{{ uniform = {people} }}")).replace("lethality = { all = 1 }", harm);
        assert_eq!(judged(&body).verdict.region, Some(qra_risk::Region::Unacceptable), "{people}");
    }
}

#[test]
fn the_band_reaches_a_rare_loss() {
    for samples in [10_000, 20_000, 100_000] {
        let body = one_loss("4e-4", "{ discrete = [[2, 0.9999], [3000, 0.0001]] }");
        let band = sampled(&format!("{body}[uncertainty]\nsamples = {samples}")).fn_band;
        let last = band.iter().rfind(|it| it.mean > 0.0).unwrap();
        assert!(last.n > 2000.0 && last.n <= 3000.0, "{}", last.n);
        close(last.mean, 4e-8, 1e-6);
    }
}

#[test]
fn the_equal_values_of_a_discrete_input_share_a_rank() {
    let found = sampled(&one_loss("1e-4", "{ discrete = [[1, 0.9], [5, 0.1]] }"));
    close(found.sensitivity[0].rank_correlation, 1.0, 1e-9);
}

/// Far above its scale it is a Pareto distribution, whose mean is its least value times shape / (shape - 1).
#[test]
fn the_mean_of_a_heavy_tail_above_a_bound_is_whole() {
    let body = "[parameters]\nx = { frechet = { shape = 1.01, scale = 1 }, min = 1e6 }\n[uncertainty]\nsamples = 0\n";
    let results = qra_harness::assess(&(body.to_owned() + &qra_harness::one_loss("'x / 1e9'", "1")));
    qra_harness::close(results.pll, 0.101, 1e-5);
}
