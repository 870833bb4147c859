//! The tables of results in the report of one site.

use serde_json::Value;

use crate::check::Check;
use crate::row::{Row, row};
use crate::values::{each, entries, highest_individual, list, numbers, ratios, region, title};

/// Every release lists at least so many of each hazard's scenarios, and a whole F-N curve of so many steps.
const LISTED: usize = 20;
/// The summary has at most so many options.
const IN_SUMMARY: usize = 8;

pub(crate) fn check(check: &mut Check, results: &Value) {
    contributions(check, results);
    evaluation(check, results);
    options(check, results);
    spread(check, results);
    steps(check, results);
}

/// A value of a state of the site, on any basis.
fn on_any_basis(state: &Value, key: &str) -> Vec<f64> {
    numbers([&state[key]].into_iter().chain(list(&state["verdict"]["findings"]).iter().map(|it| &it[key])))
}

/// Columns of money. The number of the next heading must not be taken for one that is not printed.
fn money(results: &Value, entry: &Value, keys: &[&str]) -> Vec<Vec<f64>> {
    let is_printed = |key: &&str| match *key {
        "economic_loss" | "loss_avoided" | "adjusted_cost_per_life_saved" => results["economic_loss"] != 0.0,
        _ => true,
    };
    each(entry, &keys.iter().copied().filter(is_printed).collect::<Vec<_>>())
}

fn contributions(check: &mut Check, results: &Value) {
    let hazards = entries(&results["hazards"]).map(|(_, it)| {
        row(title(it), each(it, &["frequency", "pll"]), money(results, it, &["share", "economic_loss"]))
    });
    let is_harmful = results["pll"].as_f64() > Some(0.0);
    check.table(
        "the table of hazards",
        "Hazard Frequency per year PLL per year Share",
        is_harmful,
        hazards.collect(),
    );

    let groups = entries(&results["groups"]).filter(|(_, it)| it["table"].is_null()).map(|(id, it)| {
        row(
            title(it),
            each(it, &["pll"]),
            vec![numbers([&it["share"]]), numbers([&results["individual_risk"][id]])],
        )
    });
    check.table("the table of groups", "Group PLL per year Share", false, groups.collect());
}

fn evaluation(check: &mut Check, results: &Value) {
    let verdict = &results["verdict"];
    let individuals = entries(&verdict["individual_detail"])
        .filter(|(id, _)| results["groups"][id]["table"].is_null())
        .map(|(id, it)| {
            let whose = [&results["groups"][id], &results["fault_trees"][id]]
                .into_iter()
                .find_map(|it| it["title"].as_str());
            let within = (it["region"] != "unacceptable").then_some("Within the limit");
            Row {
                verdicts: region(results, it).into_iter().chain(within).collect(),
                ..row(
                    whose.unwrap_or(id),
                    vec![numbers([&it["risk"], &results["individual_risk"][id]])],
                    each(it, &["limit", "ratio"]),
                )
            }
        });
    check.table("the table of individual risks", "Group or event Risk per year", true, individuals.collect());

    let findings = list(&verdict["findings"]);
    let phrases: Vec<String> = findings.iter().map(|it| phrase(&it["basis"])).collect();
    let has_hazards = entries(&results["hazards"]).count() > 0;
    let rows = findings.iter().zip(&phrases).map(|(it, phrase)| Row {
        verdicts: Vec::from_iter(region(results, it)),
        ..row(
            phrase,
            each(it, &[if has_hazards { "pll" } else { "individual_risk" }]),
            each(it, &["upper_ratio", "individual_risk"]),
        )
    });
    check.table("the table of bases", "The finding on each basis The risk", false, rows.collect());
}

fn phrase(basis: &Value) -> String {
    let inputs = if basis["inputs"] == "mean" {
        "At the mean over the uncertain inputs"
    } else {
        "At the point estimates"
    };
    let shortcuts = [
        ("median_loads", ", with each load range integrated"),
        ("crack_relief", ", with a section that cracks through taken to have failed"),
    ];
    let without: String =
        shortcuts.iter().filter(|(key, _)| basis["without"][key] == true).map(|(_, words)| *words).collect();
    format!(
        "{inputs}{}{without}",
        basis["deaths"].as_str().map(|it| format!(", with {it} deaths")).unwrap_or_default()
    )
}

/// How many individual risks are above their limits, where the summary counts them.
fn over(state: &Value) -> Vec<f64> {
    let judged = || entries(&state["verdict"]["individual_detail"]);
    Vec::from_iter(
        (judged().count() > 3)
            .then(|| judged().filter(|(_, it)| it["region"] == "unacceptable").count() as f64),
    )
}

fn options(check: &mut Check, results: &Value) {
    let options: Vec<&Value> = entries(&results["options"]).map(|(_, it)| it).collect();
    if options.is_empty() {
        return;
    }
    let states = || [("As it is", results)].into_iter().chain(options.iter().map(|it| (title(it), *it)));
    let individual =
        |state: &Value| [highest_individual(state), on_any_basis(state, "individual_risk")].concat();
    let verdicts = |state: &Value| Vec::from_iter(region(results, &state["verdict"]));

    let left = states().map(|(title, it)| {
        let (mut first, more) = (
            each(it, &["pll", "lives_saved"]),
            vec![individual(it), money(results, it, &["economic_loss"]).concat()],
        );
        first.retain(|values| !values.is_empty());
        Row { verdicts: verdicts(it), ..row(title, first, more) }
    });
    // The first releases had no row for the site as it is.
    let left = left.skip(usize::from(!check.is_built_in()));
    check.table("the table of options", "Option PLL per year Lives saved per year", true, left.collect());

    let in_summary = |(title, it): (_, &Value)| {
        let mut costs = each(it, &["capital_cost", "running_cost"]);
        costs.retain(|cost| *cost != [0.0]);
        let money =
            [money(results, it, &["economic_loss"]), costs, each(it, &["cost_per_life_saved"])].concat();
        let more = [vec![individual(it), ratios(&it["verdict"]), over(it)], money].concat();
        Row {
            verdicts: verdicts(it),
            ..row(title, vec![[on_any_basis(it, "pll"), individual(it)].concat()], more)
        }
    };
    let has_numbers = entries(&results["hazards"]).count() > 0;
    let listed = states().take(if options.len() <= IN_SUMMARY { usize::MAX } else { 1 });
    let rows = listed.map(in_summary).filter(|_| has_numbers).collect();
    check.table("the summary of options", "The risk as it is and after each option", false, rows);

    let costed = options.iter().filter(|it| it["annual_cost"].is_number()).map(|it| {
        let keys = [
            "life_years",
            "running_cost",
            "annual_cost",
            "loss_avoided",
            "cost_per_life_saved",
            "adjusted_cost_per_life_saved",
        ];
        Row {
            slack: "a part has no cost".len(),
            ..row(title(it), each(it, &["capital_cost"]), money(results, it, &keys))
        }
    });
    if check.is_built_in() {
        check.table("the table of costs", "Option Capital", true, costed.collect());
    }
}

fn spread(check: &mut Check, results: &Value) {
    let sampled = [("Potential loss of life per year", "pll"), ("Failures per year", "failure_frequency")];
    let rows =
        sampled.into_iter().filter(|_| entries(&results["hazards"]).count() > 0).map(|(title, key)| {
            let it = &results["uncertainty"][key];
            row(
                title,
                each(results, &[key]),
                [each(it, &["mean"]), vec![vec![f64::NAN]], each(it, &["p5", "p50", "p95"])].concat(),
            )
        });
    check.table(
        "the spread of the results",
        "Result Point estimate Mean Error of the mean",
        false,
        rows.collect(),
    );
}

fn steps(check: &mut Check, results: &Value) {
    let points = results["fn_curve"].as_array().filter(|it| it.len() <= LISTED).into_iter().flatten();
    let steps = points.map(|it| Row {
        name: format!("the step at N = {}", it["n"]),
        numbers: each(it, &["n", "f"]),
        ..Row::default()
    });
    check.table(
        "the table of the F-N curve",
        "Deaths, N Frequency of N or more, per year",
        false,
        steps.collect(),
    );

    // Only its words tell how many columns stand before these, so each is looked for by its last two numbers.
    let scenarios = entries(&results["hazards"]).flat_map(|(_, hazard)| {
        let listed = list(&hazard["scenarios"]).iter().take(LISTED).filter(|it| it["pll"] != 0.0);
        listed.map(|it| Row {
            name: format!("No. {} of “{}”", it["number"], title(hazard)),
            slack: 1 << 20,
            numbers: each(it, &["fatalities", "pll"]),
            ..Row::default()
        })
    });
    check.table(
        "the list of scenarios",
        "All scenarios Each frequency follows from",
        false,
        scenarios.take(200).collect(),
    );
}
