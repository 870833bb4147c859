//! Options and their costs.

use qra_harness::{assess, check_errors, close, has, one_loss, report_words, warnings};

fn site(options: &str) -> String {
    let loss = one_loss("'rate'", "'people'") + "economic_loss = 1e6\n";
    format!(
        "criteria = 'uk-hse'\n[parameters]\nrate = {{ uniform = [0, 2e-3] }}\npeople = 20\nidle = 1\n\
         {loss}{options}"
    )
}

const ECONOMICS: &str = "[economics]\ncurrency = 'HKD'\ndiscount_rate = 0.1\nvalue_of_life = 1e7\n";
const TWO: &str = "[options.nails]\ncapital_cost = 1e6\nlife_years = 4\nannual_cost = 1e4\n\
                   parameters.rate = 'rate / 10'\n[options.siren]\nannual_cost = 5e4\n\
                   parameters.people = 10\n[options.both]\ncombines = ['nails', 'siren']\n";

#[test]
fn cost_per_life_saved_by_hand() {
    let results = assess(&site(&format!("{TWO}{ECONOMICS}")));
    let (nails, both) = (&results.options["nails"], &results.options["both"]);
    let annual = 315_470.804 + 1e4;
    close(nails.pll, 2e-3, 1e-12);
    close(nails.cost_per_life_saved.unwrap(), annual / 0.018, 1e-8);
    close(nails.adjusted_cost_per_life_saved.unwrap(), (annual - 900.0) / 0.018, 1e-8);
    close(nails.disproportion_ratio.unwrap(), (annual - 900.0) / 0.018 / 1e7, 1e-8);
    close(nails.worth_per_year.unwrap(), 180_900.0, 1e-12);
    close(nails.worth_as_capital.unwrap(), 170_900.0 / 0.315_470_804, 1e-8);
    assert_eq!(
        [&results.verdict, &nails.verdict].map(|verdict| verdict.societal.as_deref().unwrap()),
        ["unacceptable", "alarp"]
    );
    close(both.pll, 1e-3, 1e-12);
    close(both.annual_cost.unwrap(), annual + 5e4, 1e-8);

    // On the same samples, the saving is exactly nine tenths of the risk at every percentile.
    close(
        nails.uncertainty.as_ref().unwrap().lives_saved.p95,
        0.9 * results.uncertainty.as_ref().unwrap().pll.p95,
        1e-12,
    );
    has(&report_words(&results), "do not change a verdict|18.1 million|strong");
}

#[test]
fn no_discounting_and_no_benefit_give_sensible_answers() {
    let options = "[options.idle]\ncapital_cost = 100\nlife_years = 50\nparameters.idle = 2\n\
                   [options.worse]\nannual_cost = 1\nparameters.people = 40\n";
    let results = assess(&site(&format!("{options}{}", ECONOMICS.replace("0.1", "0"))));
    assert_eq!(results.options["idle"].annual_cost, Some(2.0));
    assert!(
        results
            .options
            .values()
            .all(|option| option.cost_per_life_saved.is_none() && option.disproportion_ratio.is_none())
    );
    has(&warnings(&results), "`worse` raises");
    has(&report_words(&results), "saves nobody");
    let uncosted = assess(&site(TWO));
    has(&warnings(&uncosted), "no `discount_rate`");
    has(&report_words(&uncosted), "The risk that each option leaves");
}

#[test]
fn faulty_options() {
    check_errors(&site("[options.o]\nparameters.peple = 1"), &["did you mean `people`"]);
    check_errors(&site("[options.o]\nparameters.people = -1"), &["must be 0 or more|with the option `o`"]);
    check_errors(&site("[options.o]\ncapital_cost = 1"), &["needs `life_years`"]);
    check_errors(
        &site(
            "[options.a]\nparameters.people = 1\n[options.b]\nparameters.people = 2\n[options.c]\n\
             combines = ['a', 'b']",
        ),
        &["both set `people`"],
    );
    check_errors(&site("[options.a]\ncombines = ['a']"), &["itself a combination"]);
    check_errors(&site("[economics]\ndiscount_rate = 4"), &["0.04 for 4%"]);
}
