//! What project files mean.

use qra_harness::{assess, close, has, one_loss, warnings};

#[test]
fn the_usual_mathematics() {
    let results = assess(
        "[parameters]\nz = 'a + b'\na = 'sqrt(16) * 2^3 / max(1, 4, 2)'\nb = 'if(a >= 8 and not a > 8, \
         ln(exp(2)), 1 / 0)'\nt = 'tan(radians(45)) + degrees(atan(1)) + log10(1000) + abs(-1) + floor(1.5) \
         + ceil(1.5) + round(2.5) + cos(pi)'",
    );
    close(results.parameters["z"], 10.0, 1e-14);
    close(results.parameters["t"], 55.0, 1e-14);
}

#[test]
fn a_hazard_overrides_parameters_and_all_that_rests_on_them() {
    let results = assess(
        "[parameters]\nreach = 0.1\nharm = 'reach / 2'\n[groups.g]\npeople = 10\n[hazards.small]\n\
         frequency = 1\ntree = 't'\n[hazards.large]\nfrequency = 'rate'\ntree = 't'\n\
         parameters = { reach = 'reach * 8', rate = 0.01 }\n[[trees.t.outcomes]]\n\
         lethality = { g = 'harm' }",
    );
    close(results.hazards["small"].risk.pll, 0.5, 1e-14);
    close(results.hazards["large"].risk.pll, 0.04, 1e-14);
    assert_eq!(results.parameters["reach"], 0.1);
}

#[test]
fn conditions_may_use_parameters() {
    let tree = |height: f64| {
        assess(&format!(
            "[parameters]\nheight = {height}\n[groups.g]\npeople = 10\n[hazards.h]\nfrequency = 1\n\
             tree = 't'\n[[trees.t.questions]]\nid = 'reach'\nwhen = 'height > 2'\ncases = [\n\
             {{ when = 'height > 10', branches = {{ far = '(height - 10) / 20', near = 'rest' }} }},\n\
             {{ branches = {{ near = 0.25, short = 'rest' }} }} ]\n[[trees.t.outcomes]]\n\
             when = \"reach == 'far' and height > 15\"\nlethality = {{ g = 1 }}\n[[trees.t.outcomes]]\n\
             when = \"reach != 'short'\"\nlethality = {{ g = 0.1 }}\n[[trees.t.outcomes]]\n\
             lethality = {{}}"
        ))
    };
    for (height, scenarios, pll) in [(1.0, 1, 1.0), (5.0, 2, 0.25), (12.0, 2, 1.0), (20.0, 2, 5.5)] {
        let results = tree(height);
        assert_eq!(results.hazards["h"].scenarios.len(), scenarios);
        close(results.pll, pll, 1e-14);
    }
}

#[test]
fn a_passing_population_has_no_individual_risk() {
    let results = assess(&one_loss("1e-3", "2\nindividual = false"));
    assert!(results.individual_risk.is_empty());
    close(results.pll, 2e-3, 1e-14);
}

#[test]
fn a_loss_below_one_is_warned_of_and_a_binomial_count_shows_it() {
    let body = one_loss("0.01", "2").replace("all = 1", "all = 0.2");
    let header = "criteria = 'hk-geo-three-zone'\ndevelopment = 'existing'\n";
    let expected = assess(&format!("{header}{body}"));
    has(&warnings(&expected), "below one death|100%|the verdict counts them as whole deaths");
    assert_eq!(expected.verdict.societal.as_deref(), Some("unacceptable"));
    let counted = assess(&format!("{header}fatalities = 'binomial'\n{body}"));
    close(counted.fn_curve.at(1.0), 0.01 * 0.36, 1e-12);
    close(counted.fn_curve.at(2.0), 0.01 * 0.04, 1e-12);
    assert_eq!(warnings(&counted), "");
}

#[test]
fn parts_that_nothing_reaches_are_warned_of() {
    let body = one_loss("1", "2")
        + "[[trees.t.outcomes]]\nwhen = 'true'\nlethality = {}\n[groups.idle]\npeople = 1\n\
           [[trees.spare.outcomes]]\nlethality = {}";
    has(&warnings(&assess(&body)), "no path reaches outcome 2|names the group `idle`|uses the tree `spare`");
}

#[test]
fn a_long_chain_of_parameters_needs_no_deep_stack() {
    let chain: String = (0..50_000).map(|n| format!("p{n} = 'p{} + 1'\n", n + 1)).collect();
    assert_eq!(assess(&format!("[parameters]\n{chain}p50000 = 0")).parameters["p0"], 50_000.0);
}
