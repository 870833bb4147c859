//! Which option each slope gets.

use proptest::prelude::*;
use qra_harness::{close, has, seeded};
use qra_results::Programme;

use crate::register;

/// Each of the people has half the frequency as their risk, so a slope is unacceptable above 2e-4 a year.
const MODEL: &str = "criteria = 'hk-geo-three-zone'\ndevelopment = 'existing'\n\
    [parameters]\nf = 1e-3\npeople = 2\ncost = 200000\n[groups.residents]\npeople = 'people'\n\
    [hazards.slide]\nfrequency = 'f'\ntree = 't'\n[[trees.t.outcomes]]\nlethality = { residents = 0.5 }\n\
    [options.sign]\ncapital_cost = 2000\nlife_years = 20\nparameters.f = 'f * 0.95'\n\
    [options.nails]\ncapital_cost = 'cost'\nlife_years = 50\nparameters.f = 'f / 100'\n\
    [economics]\ndiscount_rate = 0\nvalue_of_life = 1e6\n";

fn programme(keys: &str, rows: &str) -> Programme {
    register(keys, MODEL, rows).programme.unwrap()
}

fn works(programme: &Programme) -> String {
    Vec::from_iter(programme.works.iter().map(|it| format!("{} {}", it.id, it.option.to_lowercase())))
        .join(", ")
}

#[test]
fn a_slope_gets_more_than_its_cheapest_measure_unless_a_ranking_is_asked_for() {
    let rows = "id,f,people\nA,1e-3,10\nB,2e-3,10\nC,5e-3,10\n";
    let best = programme("budget = 1e6", rows);
    assert_eq!((&*works(&best), best.still_unacceptable.len()), ("C nails, B nails, A nails", 0));
    close(best.lives_saved, 0.0396, 1e-12);
    close(best.bound.unwrap(), 0.0396, 1e-9);
    let ranked = programme("budget = 1e6\nprogramme = 'ranking'", rows);
    assert_eq!((&*works(&ranked), ranked.bound), ("C sign, B sign, A sign", None));
}

#[test]
fn a_work_that_kills_more_than_it_saves_is_never_taken() {
    let model = "criteria = 'usbr-2011'\n[parameters]\np = 0.1\nspill = 0\nafter = 0\n[hazards.h]\nfrequency = 0.01\n\
        tree = 't'\n[trees.t]\nfatalities_without_failure = 'spill'\n[[trees.t.questions]]\nid = 'fails'\n\
        branches = { yes = 'p', no = 'rest' }\n[[trees.t.outcomes]]\nwhen = \"fails == 'yes'\"\nfatalities = 50\n\
        [[trees.t.outcomes]]\nlethality = {}\n[options.plug]\ncapital_cost = 100\nlife_years = 50\n\
        parameters = { p = 0, spill = 'after' }\n[economics]\ndiscount_rate = 0\n";
    // It saves 0.05 lives a year on each, and adds 0.01 on A and 0.1 on B.
    let found = register("budget = 1e6", model, "id,after\nA,1\nB,10\n").programme.unwrap();
    assert_eq!(works(&found), "A plug");
    close(found.lives_saved, 0.04, 1e-9);
}

/// A is unacceptable and dear; B is tolerable, but has more lives at stake; nails do not mend C.
const MIXED: &str = "id,f,people,cost\nA,3e-4,1,500000\nB,1e-4,8,100000\nC,0.1,1,900000\n";

#[test]
fn slopes_are_made_tolerable_first_if_the_budget_allows() {
    let enough = programme("budget = 500000", MIXED);
    assert_eq!((&*works(&enough), enough.mends_first), ("A nails", true));
    assert_eq!((&enough.still_unacceptable, &enough.beyond_mending), (&vec!["C".into()], &vec!["C".into()]));
    // 10,000 a year for 1.485e-4 lives is 67 times the value of a life.
    assert!(enough.works[0].mends && enough.works[0].is_disproportionate);

    let short = programme("budget = 499999", MIXED);
    assert_eq!((&*works(&short), short.mends_first), ("C sign, A sign, B nails", false));
    assert_eq!((short.budget_to_mend, short.still_unacceptable.len()), (500_000.0, 2));
    assert!(!short.works[0].is_disproportionate);
}

#[test]
fn what_a_year_leaves_unspent_is_carried_over() {
    let found = programme("yearly_budget = 400000", MIXED);
    assert_eq!(works(&found), "C nails, A nails, B nails");
    let years = Vec::from_iter(
        found.years.iter().map(|it| (it.year, it.capital_cost, it.carried_over, it.unacceptable)),
    );
    assert_eq!(years, [(3, 9e5, 3e5, 2), (4, 6e5, 1e5, 1)]);
    close(found.years[0].pll, 1.5e-4 + 4e-4 + 5e-4, 1e-12);
}

#[test]
fn the_budget_that_is_printed_is_enough() {
    for (cost, printed) in [(12_630_000, 12.7e6), (12_600_000, 12.6e6), (7, 7.0)] {
        assert_eq!(programme("", &format!("id,cost\nA,{cost}\n")).budget_to_ask(), printed);
    }
}

#[test]
fn a_remedy_that_has_no_cost_is_named() {
    let results = register("", &format!("{MODEL}[options.close]\nparameters.f = 0\n"), MIXED);
    has(&results.warnings.to_string(), "1 of the slopes|`C`, by “close”");
    let after = Vec::from_iter(results.slopes.iter().map(|it| it.after_works.map(|it| it.words())));
    assert_eq!(after, [Some("no option is enough"), None, Some("made tolerable")]);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn no_choice_of_works_is_better(
        slopes in prop::collection::vec((-4.5..-1.5_f64, 1..3_u8, 1..60_u32), 1..7),
        budget in 0..1_500_000_u32,
    ) {
        let slopes = Vec::from_iter(slopes.iter().map(|&(f, n, cost)| (10f64.powf(f), f64::from(n), f64::from(cost) * 1e4)));
        let rows: String = slopes.iter().zip(1..).map(|((f, n, cost), id)| format!("S{id},{f:e},{n},{cost}\n")).collect();
        // Every programme's cost, the slopes that it leaves unacceptable, and the lives that it saves.
        let all = slopes.iter().fold(vec![(0.0, 0, 0.0)], |all, &(f, n, cost)| {
            let own = [(0.0, 1.0), (2000.0, 0.95), (cost, 0.01)];
            let with = |&(spent, left, saved): &(f64, usize, f64)| {
                own.map(|(cost, share)| (spent + cost, left + usize::from(f * share > 2e-4), saved + f * n * 0.5 * (1.0 - share)))
            };
            all.iter().flat_map(with).collect()
        });
        let fewest = all.iter().map(|it| it.1).min().unwrap();
        let fitting = || all.iter().filter(|it| it.0 <= f64::from(budget));
        let can_mend = fitting().any(|it| it.1 == fewest);
        let best = fitting().filter(|it| !can_mend || it.1 == fewest).map(|it| it.2).fold(0.0, f64::max);

        let found = programme(&format!("budget = {budget}\nkeep_rows = ['2-']"), &format!("id,f,people,cost\n{rows}"));
        close(found.lives_saved, best, 1e-9);
        prop_assert!(found.capital_cost <= f64::from(budget) && found.bound.unwrap() >= best * (1.0 - 1e-12));
        prop_assert_eq!((found.mends_first, found.beyond_mending.len()), (can_mend, fewest));
        close(found.budget_to_mend, all.iter().filter(|it| it.1 == fewest).map(|it| it.0).fold(f64::MAX, f64::min), 1e-12);
    }
}

#[test]
fn free_works_and_a_budget_with_nothing_to_buy_are_warned_of() {
    let warnings = |model: &str, rows| register("budget = 1e6", model, rows).warnings.to_string();
    has(
        &warnings(MODEL, "id,cost\nA,0\nB,1e5\n"),
        "1 of its works as costing nothing, such as “nails” on `A`",
    );
    has(
        &warnings(MODEL.split("[options").next().unwrap(), "id,f\nA,1e-3\n"),
        "a budget but no works programme",
    );
}

#[test]
fn equal_slopes_hold_half_of_the_risk_in_half_of_them() {
    let rows: String = (0..20).map(|at| format!("S{at},1e-3\n")).collect();
    assert_eq!(register("", MODEL, &format!("id,f\n{rows}")).concentration, [10, 18]);
}

const JUDGED: &str = "criteria = 'hk-geo-three-zone'\ndevelopment = 'existing'\n";

#[test]
fn a_slope_that_is_worse_shows_a_higher_individual_risk() {
    let model = format!(
        "{JUDGED}[parameters]\nrate = 1\nk = {{ value = 1, uniform = [1, 3] }}\n{}",
        qra_harness::one_loss("'rate * k'", "1")
    );
    // The first is above the limit only at its mean, and the second at its point estimate too.
    let results = crate::register("", &model, "id,rate\nA,0.8e-4\nB,1.2e-4\n");
    for (slope, mean) in results.slopes.iter().zip([2.4e-4, 1.6e-4]) {
        qra_harness::close(slope.highest_individual_risk.unwrap(), mean, 1e-3);
    }
}

#[test]
fn slopes_with_no_verdict_among_others_are_warned_of() {
    let loss = qra_harness::one_loss("1e-3", "1");
    let files = [("slopes.csv", "id,kind\nA,one\nB,other\n"), ("other.toml", &qra_harness::project(&loss))];
    let files = files.into_iter().map(|(name, text)| (name.into(), text.as_bytes().into())).collect();
    let keys =
        "register = 'slopes.csv'\nmodel_column = 'kind'\n[models]\none = 'model.toml'\nother = 'other.toml'";
    let results = crate::whole(crate::try_assess(files, keys, &(JUDGED.to_owned() + &loss)));
    qra_harness::has(&results.warnings.to_string(), "such as `B`, have no verdict|the model `other`");
}
