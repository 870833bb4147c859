//! What gets acted on. The projects are invented, and their figures are worked by hand.

#![cfg(test)]

use qra_harness::{assess, has, report_words};

const HOUSE: &str = "criteria = 'ags-2007'\ndevelopment = 'new'\n\
    [parameters]\nf = { value = 1e-3, label = 'Slides a year' }\n\
    [groups.people]\npeople = 4\n[hazards.slide]\nfrequency = 'f'\ntree = 't'\n\
    [[trees.t.outcomes]]\nlethality = { people = 0.5 }\neconomic_loss = 777000\n\
    [economics]\ncurrency = 'AUD'\ndiscount_rate = 0.04\nvalue_of_life = 5e6\n\
    [options.drain]\ntitle = 'Drain'\nannual_cost = 900\nparameters = { f = 5e-4 }\n";

fn summary(body: &str) -> String {
    let words = report_words(&assess(body)).replace('\u{a0}', " ");
    words[words.find("Summary").unwrap()..words.find("Contents").unwrap()].to_owned()
}

#[test]
fn it_says_when_no_option_will_do_and_praises_none() {
    let text = summary(HOUSE);
    has(&text, "50.0 times the limit|4 people are above that limit|AUD 777 a year|No option brings");
    assert!(["case for it", "F-N", "margin"].iter().all(|it| !text.contains(it)), "{text}");
}

#[test]
fn an_option_that_meets_the_criteria_comes_first_even_without_a_cost() {
    let text = summary(&format!("{HOUSE}[options.wall]\ntitle = 'Wall'\nparameters = {{ f = 1e-5 }}"));
    has(&text, "“Wall” brings the risk within the limits; no other option does");
    let rows: Vec<&str> = text.lines().skip_while(|it| !it.starts_with("As it is")).take(3).collect();
    for (row, words) in rows.iter().zip(["Not tolerable", "Wall|0.500|Tolerable", "Drain|25.0|Not tolerable"])
    {
        has(row, words);
    }
}

#[test]
fn the_cheapest_life_saved_is_named_with_its_own_figure() {
    // The mesh saves property too, so its adjusted cost is the lower. Each saves 0.01 lives a year.
    let text = summary(
        "[parameters]\nf = 0.01\nv = 0.5\n[groups.people]\npeople = 4\n[hazards.fall]\nfrequency = 'f'\ntree = 't'\n\
         [[trees.t.outcomes]]\nlethality = { people = 'v' }\neconomic_loss = 1e7\n[economics]\ncurrency = 'CAD'\n\
         [options.mesh]\ntitle = 'Mesh'\nannual_cost = 60000\nparameters = { f = 0.005 }\n\
         [options.signals]\ntitle = 'Signals'\nannual_cost = 20000\nparameters = { v = 0.25 }",
    );
    has(&text, "“Signals” has the lowest cost for each life saved, at CAD 2.00 million");
}

#[test]
fn a_long_curve_keeps_the_step_that_governs() {
    let words = report_words(&assess(
        "criteria = 'hk-geo-three-zone'\ndevelopment = 'existing'\nfatalities = 'binomial'\n\
         [groups]\ncar = { people = 2, individual = false }\nbus = { people = 35, individual = false }\n\
         [hazards]\ncar = { frequency = 8e-4, tree = 'car' }\nbus = { frequency = 1e-6, tree = 'bus' }\n\
         [trees]\ncar.outcomes = [{ lethality = { car = 1 } }]\nbus.outcomes = [{ lethality = { bus = 0.5 } }]",
    ));
    let row = words.lines().find(|it| it.contains("Governs")).unwrap();
    has(row, "8.01|5.00|1.60");
    assert!(row.starts_with('2') && !row.starts_with("2.0"), "{row}");
}

#[test]
fn a_combination_with_an_uncosted_part_is_not_praised() {
    let text = summary(&format!(
        "{HOUSE}[options.wall]\nparameters = {{ f = 'f / 1000' }}\n[options.both]\ncombines = ['drain', 'wall']"
    ));
    has(&text, "at least ");
    assert!(!text.contains("for each life saved"), "{text}");
}

#[test]
fn all_the_options_are_at_the_mean_if_any_verdict_is() {
    // The mean frequency is 4e-5, so the individual risk is 2e-5, and 8e-6 with the drain.
    let text = summary(
        &HOUSE
            .replace("value = 1e-3", "value = 1e-5, uniform = [0, 8e-5]")
            .replace("f = 5e-4", "f = 'f * 0.4'"),
    );
    has(&text, "Risks to life are at the mean|AUD 31.1 at the mean");
    has(text.lines().find(|it| it.starts_with("Drain")).unwrap(), "8.00 × 10⁻⁶|0.800");
}

#[test]
fn the_likeliest_top_event_is_named_whatever_its_id() {
    let tree = |id, event| format!("[fault_trees.{id}]\ntop = 'g'\ngates.g.or = ['{event}']\n");
    let trees: String = [("a", "rare"), ("b", "rare"), ("c", "rare"), ("worst", "usual")]
        .map(|(id, it)| tree(id, it))
        .concat();
    has(
        &report_words(&assess(&format!("[events]\nrare = 1e-6\nusual = 0.5\n{trees}"))),
        "orst” has a probability of 5.00|likeliest of the 4",
    );
}

#[test]
fn a_risk_that_only_a_graver_finding_has_is_reported() {
    let body = "criteria = 'hk-geo-three-zone'\ndevelopment = 'existing'\nbasis = { inputs = 'point' }\n[hazards.h]\n\
                frequency = { value = 0, uniform = [0, 0.1] }\ntree = 't'\n[[trees.t.outcomes]]\nfatalities = 5";
    has(&report_words(&assess(body)), "Unacceptable");
}

#[test]
fn a_chart_of_some_of_the_options_says_so() {
    let options: String = (1..8).map(|it| format!("[options.o{it}]\nparameters.f = 1e-{it}\n")).collect();
    let body = HOUSE.replace("ags-2007", "hk-geo-three-zone") + &options;
    has(&report_words(&assess(&body)), "with the 6 options that leave least");
}
