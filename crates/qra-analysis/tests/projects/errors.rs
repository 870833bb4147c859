//! One bad input for each error.

use proptest::prelude::*;
use qra_harness::{DEEP, check_errors, has, one_loss, seeded, try_assess};

/// A project with the given questions, and one outcome for every path.
fn asking(questions: &str) -> String {
    format!(
        "[hazards.h]\nfrequency = 1\ntree = 't'\n[trees.t]\noutcomes = [{{ lethality = {{}} }}]\n\
         questions = [\n{questions}\n]"
    )
}

#[test]
fn all_errors_come_in_one_run_with_line_source_and_hint() {
    let broken = DEEP
        .replace("client =", "clinet =")
        .replace("floor_area * density", "floor_area * densty")
        .replace("\"25°\" = 0.55", "\"25°\" = 0.5")
        .replace("damage == 'enters'", "damage == 'entres'");
    let errors = try_assess(&broken).unwrap_err();
    assert_eq!(errors.iter().count(), 4, "{errors}");
    has(
        &errors.to_string(),
        "project.toml:5:1|clinet = \"Worked example\"|did you mean `client`?|project.toml:16:28|did you \
         mean `density`?|the branches of `travel` must sum to 1, but sum to 0.95|did you mean `enters`?",
    );
}

#[test]
fn syntax_and_types() {
    check_errors("[parameters]\na = 0,5\nb = yes", &["not valid TOML|:6:", "not valid TOML|:7:"]);
    check_errors("[parameters]\na = nan\nb = inf\nc = 1e-999", &["`nan`", "`inf`", "`1e-999`"]);
    check_errors(
        "[parameters]\na = true\n'b c' = 1",
        &["expected a number or an expression", "cannot be used as a name"],
    );
    check_errors("[parameters]\na = '1 +'\nb = 'a = 2'", &["expected a number, a name or `(`", "write `==`"]);
    check_errors(
        "[parameters]\na = '1 > 2'\nb = 'if(1, 2, 3)'",
        &["expected a number, found a condition", "expected a condition"],
    );
    check_errors(
        "[parameters]\na = 'log(2)'\nb = 'sqr(2)'\nc = 'min(1)'",
        &["`ln` or `log10`", "did you mean `sqrt`", "write min(a, b, …)"],
    );
    check_errors("[groups.g]\npresence = 1", &["`people` is missing"]);
    check_errors("fatalities = 'binomal'", &["did you mean `binomial`"]);
    has(&try_assess("format = 2").unwrap_err().to_string(), "format 2, newer than this program");
    has(&try_assess("").unwrap_err().to_string(), "`format` is missing|`project` is missing");
}

#[test]
fn a_cycle_is_named_in_full() {
    check_errors("[parameters]\na = 'b'\nb = '2 * c'\nc = 'a + 1'\nd = 'd'", &["a -> b -> c -> a", "d -> d"]);
}

#[test]
fn an_undefined_value_is_reported_where_it_arises() {
    check_errors("[parameters]\nzero = 0\na = 'min(1, 1 / zero)'\nb = 'a + 1'", &["divides by zero|:7:13"]);
    check_errors(
        "[parameters]\na = 'sqrt(-1)'\nb = 'ln(0)'\nc = 'exp(1000)'",
        &["no value at −1", "no value at 0", "too large"],
    );
    check_errors(&one_loss("1e300", "1e300"), &["too large"]);
}

#[test]
fn values_out_of_range() {
    check_errors(
        &one_loss("-1", "-2"),
        &["people in `all` must be 0 or more", "frequency of `h` must be 0 or more"],
    );
    check_errors(&one_loss("1", "2\npresence = 1.5"), &["presence of `all` must be from 0 to 1, but is 1.5"]);
    check_errors(&asking("{ id = 'q', branches = { a = 0.333, b = 0.333, c = 0.333 } }"), &["sum to 0.999"]);
    check_errors(
        &asking("{ id = 'q', branches = { a = 0.6, b = 0.6, c = 'rest' } }"),
        &["leave for \"rest\"|−0.2"],
    );
    check_errors(
        &asking("{ id = 'q', branches = { a = 1.2, b = 'rest' } }"),
        &["`q == 'a'` must be from 0 to 1"],
    );
}

#[test]
fn faulty_trees() {
    let q = "{ id = 'q', branches = { a = 0.5, b = 0.5 } }";
    check_errors(&asking("{ id = 'q', branches = { a = 'rest', b = 'rest' } }"), &["only one branch"]);
    check_errors(&asking("{ id = 'q' }"), &["one of `branches`"]);
    check_errors(&asking(&format!("{q}, {q}")), &["defined twice"]);
    check_errors(
        &asking(&format!("{{ id = 'p', when = \"q == 'a'\", branches = {{ a = 1 }} }}, {q}")),
        &["not been asked yet"],
    );
    check_errors(
        &asking(&format!("{q}, {{ id = 'r', when = 'q > 1', branches = {{ a = 1 }} }}")),
        &["is a question, not a number"],
    );
    check_errors(
        &asking(&format!("{q}, {{ id = 'r', cases = [{{ when = \"q == 'a'\", branches = {{ a = 1 }} }}] }}")),
        &["no case of `r` matches the path q == 'b'"],
    );
    check_errors(
        &asking(q).replace("[{ lethality", "[{ when = \"q == 'a'\", lethality"),
        &["no outcome matches the path q == 'b'"],
    );
    check_errors(
        &one_loss("1", "1").replace("{ all", "{ al").replace("= 't'", "= 'u'"),
        &["unknown tree `u`", "did you mean `all`"],
    );
}

#[test]
fn a_mistake_is_found_even_where_no_path_leads() {
    let hidden =
        "{ id = 'q', cases = [{ branches = { a = 1 } }, { when = 'nothing > 1', branches = { a = 1 } }] }";
    check_errors(&asking(hidden), &["unknown name `nothing`"]);
}

#[test]
fn a_misspelt_override_does_not_leave_the_default_in_force() {
    let body = one_loss("'rate'\nparameters = { rat = 2 }", "1") + "[parameters]\nrate = 1";
    check_errors(&body, &["`rat` overrides no parameter|did you mean `rate`"]);
}

#[test]
fn forty_questions_are_refused() {
    let questions: Vec<String> =
        (0..40).map(|n| format!("{{ id = 'q{n}', branches = {{ yes = 0.5, no = 0.5 }} }}")).collect();
    check_errors(&asking(&questions.join(",\n")), &["more than 250000 scenarios"]);
}

proptest! {
    #![proptest_config(seeded(400))]
    #[test]
    fn a_damaged_file_gives_results_or_errors_that_render(
        edits in prop::collection::vec(
            (any::<prop::sample::Index>(), 0..12usize, r#"([-\[\]{}=,."'\n0-9a-z°]|rest|1e308){0,3}"#),
            1..4,
        ),
    ) {
        let mut text = DEEP.to_owned();
        for (at, length, insert) in edits {
            let start = text.floor_char_boundary(at.index(text.len()));
            text.replace_range(start..text.floor_char_boundary(start + length), &insert);
        }
        match try_assess(&text) {
            Ok(results) => prop_assert!(results.pll.is_finite() && results.pll >= 0.0),
            Err(errors) => prop_assert!(errors.to_string().contains("project.toml:")),
        }
    }
}

#[test]
fn what_is_written_but_has_no_effect_or_rests_on_an_order_is_warned_of() {
    let asks = |branches: &str| {
        format!(
            "[hazards.h]\nfrequency = 1\ntree = 't'\n\
             [[trees.t.questions]]\nid = 'q'\nbranches = {{ {branches} }}\n[[trees.t.outcomes]]\nfatalities = 1"
        )
    };
    let two = "[parameters]\np = 0.5\nk = 1\n[hazards.h]\nfrequency = 'p'\ntree = 't'\n[[trees.t.outcomes]]\nfatalities = 1\n\
               [options.a]\nwhen = 'k == 1'\nparameters.p = 0.1\n[options.b]\nwhen = 'k > 0'\nparameters.p = 0.001\n\
               [options.both]\ncombines = ['a', 'b']";
    let yearly = "[curves.c]\npoints = [[0, 1], [100, 1e-4]]\ninterpolation = 'log_linear'\n[hazards.h]\ntree = 't'\n\
                  [[trees.t.questions]]\nid = 'x'\nloads = { curve = 'c', bounds = [0, 50] }\n[[trees.t.outcomes]]\nfatalities = 1";
    let flood =
        "[[floods.f.reaches]]\ntitle = 'Town'\npeople = 9\nseverity = 'low'\nunderstanding = 'vague'\n\
                 warning = [{ minutes = 0, rates = [0.02, 0.01, 0.06] }]\n"
            .to_owned()
            + &one_loss("1", "\"flood_loss('f')\"");
    let soil = "[soils.a]\nunit_weight = 20\ncohesion = { value = 30, unit = 'MPa' }\n[stability.s]\n\
                ground = [[0, 0], [9, 0], [19, 5], [30, 5]]\nbase = [[0, -9], [30, -9]]\nlayers = [{ soil = 'a' }]";
    for (body, words) in [
        (asks("yes = 0.1, no = { value = 'rest', uniform = [0.8, 1] }"), "branch 'no' is not used"),
        (two.into(), "another order would give another risk"),
        (yearly.into(), "at the first bound"),
        (flood, "these rates do not rise"),
        (soil.into(), "`cohesion` is given in MPa, but no unit is converted"),
    ] {
        qra_harness::has(&qra_harness::warnings(&qra_harness::assess(&body)), words);
    }
}
