//! What the report of one site prints.

use std::ops::Range;

use serde_json::Value;

use crate::check::{Check, Row, VERDICTS};
use crate::printed::squashed;

/// Every release lists at least so many of each hazard's scenarios, and a whole F-N curve of so many steps.
const LISTED: usize = 20;

pub(crate) fn numbers<'a>(values: impl IntoIterator<Item = &'a Value>) -> Vec<f64> {
    values.into_iter().filter_map(Value::as_f64).collect()
}

fn entries(table: &Value) -> impl Iterator<Item = (&String, &Value)> {
    table.as_object().into_iter().flatten()
}

fn title(entry: &Value) -> &str {
    entry["title"].as_str().unwrap_or_default()
}

fn region<'a>(results: &'a Value, verdict: &Value) -> Option<&'a str> {
    results["criteria"]["regions"][verdict["region"].as_str()?]["name"].as_str()
}

/// At the point estimates, and as it is judged.
fn highest_individual(state: &Value) -> Vec<f64> {
    let at_point = numbers(entries(&state["individual_risk"]).map(|(_, risk)| risk));
    let judged = entries(&state["individual_risk"]).filter_map(|(id, risk)| {
        state["verdict"]["individual_detail"][id]["risk"].as_f64().or(risk.as_f64())
    });
    [judged.reduce(f64::max), at_point.into_iter().reduce(f64::max)].into_iter().flatten().collect()
}

/// Of each risk to its limit.
fn ratios(verdict: &Value) -> Vec<f64> {
    let individual = entries(&verdict["individual_detail"]).map(|(_, it)| &it["ratio"]);
    let mut all = numbers(
        individual.chain([&verdict["societal_detail"]["upper_ratio"], &verdict["nearest"]["upper_ratio"]]),
    );
    all.sort_by(|a, b| b.total_cmp(a));
    all
}

pub(crate) fn check(check: &mut Check, results: &Value) {
    let summary = verdict(check, results);
    figures(check, results, summary);
    tables(check, results);
}

/// Gives the summary's page.
fn verdict(check: &mut Check, results: &Value) -> Range<usize> {
    let (printed, own) = (check.printed, region(results, &results["verdict"]));
    let regions = entries(&results["criteria"]["regions"]).filter_map(|(_, it)| it["name"].as_str());
    let names: Vec<&str> = regions.chain(VERDICTS).collect();
    let named = |after: &Range<usize>| {
        let fitting = names.iter().filter(|name| printed.text[after.end..].starts_with(&squashed(name)));
        fitting.max_by_key(|name| squashed(name).len()).copied()
    };
    let panels = printed
        .find("Summary Verdict:", check.all())
        .into_iter()
        .chain(printed.find("Summary No verdict", check.all()));
    let first =
        panels.min_by_key(|it| it.start).or_else(|| printed.find("Verdict:", check.all()).into_iter().next());
    let summary = first.map_or(0..0, |it| printed.page_around(it.start));
    // The engineer's own sections may speak of other verdicts, but hardly in these words, or on that page.
    let stated =
        [printed.find("Verdict:", summary.clone()), printed.find("The verdict is:", check.all())].concat();
    let found: Vec<(usize, &str)> = stated.iter().filter_map(|it| Some((it.start, named(it)?))).collect();
    for &(at, name) in &found {
        let agrees = own.is_some_and(|own| squashed(own) == squashed(name) || !own.is_ascii());
        check.judge(agrees, at, || {
            format!("the verdict is “{name}”, but the results give “{}”", own.unwrap_or("none"))
        });
    }
    match own {
        Some(_) if !found.iter().any(|(at, _)| summary.contains(at)) => check.miss("the verdict"),
        None if !summary.is_empty() => check.judge(true, summary.start, String::new),
        _ => {}
    }
    summary
}

fn figures(check: &mut Check, results: &Value, summary: Range<usize>) {
    let (verdict, spread) = (&results["verdict"], &results["uncertainty"]["pll"]);
    let (societal, individual) = (&verdict["societal_detail"], highest_individual(results));
    let on_either_basis = |key: &str| numbers([&verdict[key], &results[key]]);
    let (pll, loss) = (on_either_basis("pll"), numbers([&results["economic_loss"]]));
    let tops = numbers(entries(&results["fault_trees"]).map(|(_, it)| &it["probability"]));
    let key_figures = [
        ("Potential loss of life a year", pll.clone()),
        ("Mean loss of life a year", pll.clone()),
        ("Failures a year", on_either_basis("failure_frequency")),
        ("Highest individual risk", individual.clone()),
        ("Limit on individual risk", numbers([&results["criteria"]["individual"]["limit"]])),
        ("Times the limit", ratios(verdict)),
        ("Expected loss a year", loss.clone()),
    ];
    let found =
        key_figures.iter().filter(|(label, values)| check.key_figure(summary.clone(), label, values)).count();
    if found == 0
        && entries(&results["hazards"]).count() + individual.len() > 0
        && !pll.is_empty()
        && results["pll"] != 0.0
    {
        check.miss("the key figures");
    }
    for (words, values) in [
        ("the frequency is", numbers([&societal["governing_f"]])),
        ("against an upper limit of", numbers([&societal["limit"]])),
        ("The highest individual risk is", individual.clone()),
        ("the potential loss of life is", pll.clone()),
        ("The expected economic loss is", loss),
        ("the potential loss of life has a mean of", numbers([&spread["mean"]])),
        ("and lies between", numbers([&spread["p5"]])),
    ] {
        check.sentence(summary.clone(), words, &values);
    }
    check.sentence(check.all(), "Potential loss of life The potential loss of life is", &pll);
    for place in check.printed.find("The exact probability of the top event is", check.all()) {
        check.sentence(place, "The exact probability of the top event is", &tops);
    }
    check.anywhere(&[pll, individual, tops].concat());
}

fn row<'a>(title: &'a str, numbers: Vec<Vec<f64>>) -> Row<'a> {
    Row { name: format!("“{title}”"), title, numbers, ..Row::default() }
}

fn tables(check: &mut Check, results: &Value) {
    let each =
        |entry: &Value, keys: &[&str]| keys.iter().map(|key| numbers([&entry[key]])).collect::<Vec<_>>();
    let (is_harmful, verdict) = (results["pll"].as_f64() > Some(0.0), &results["verdict"]);
    let hazards = entries(&results["hazards"]).map(|(_, it)| row(title(it), each(it, &["frequency", "pll"])));
    check.table(
        "the table of hazards",
        "Hazard Frequency per year PLL per year Share",
        is_harmful,
        hazards.collect(),
    );

    let groups = entries(&results["groups"]).map(|(_, it)| row(title(it), each(it, &["pll"])));
    check.table("the table of groups", "Group PLL per year Share", false, groups.collect());

    let individuals = entries(&verdict["individual_detail"]).map(|(id, it)| {
        let whose = [&results["groups"][id], &results["fault_trees"][id]]
            .into_iter()
            .find_map(|it| it["title"].as_str());
        row(whose.unwrap_or(id), vec![numbers([&it["risk"], &results["individual_risk"][id]])])
    });
    check.table("the table of individual risks", "Group or event Risk per year", true, individuals.collect());

    let options = || entries(&results["options"]).map(|(_, it)| it);
    let left = options().map(|it| Row {
        verdict: region(results, &it["verdict"]),
        ..row(title(it), each(it, &["pll", "lives_saved"]))
    });
    check.table("the table of options", "Option PLL per year Lives saved per year", true, left.collect());
    let in_summary = |(title, state): (_, &Value)| {
        let first = [numbers([&state["verdict"]["pll"], &state["pll"]]), highest_individual(state)].concat();
        Row { verdict: region(results, &state["verdict"]), ..row(title, vec![first]) }
    };
    let states = [("As it is", results)]
        .into_iter()
        .chain(options().map(|it| (title(it), it)).filter(|_| options().count() <= 8));
    let has_numbers = entries(&results["hazards"]).count() > 0;
    let rows = states.map(in_summary).filter(|_| has_numbers).collect();
    check.table("the summary of options", "The risk as it is and after each option", false, rows);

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
        let listed =
            hazard["scenarios"].as_array().into_iter().flatten().take(LISTED).filter(|it| it["pll"] != 0.0);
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
