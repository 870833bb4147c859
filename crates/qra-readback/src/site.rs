//! What the report of one site prints.

use std::ops::Range;

use serde_json::Value;

use crate::check::{Check, VERDICTS};
use crate::printed::squashed;
use crate::values::{entries, highest_individual, numbers, ratios, region};

pub(crate) fn check(check: &mut Check, results: &Value) {
    let summary = verdict(check, results);
    figures(check, results, summary);
    crate::tables::check(check, results);
    crate::places::check(check, results);
    crate::stability::check(check, results);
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
    let stated =
        [printed.find("Verdict:", summary.clone()), printed.find("The verdict is:", check.all())].concat();
    let found: Vec<(usize, &str)> = stated.iter().filter_map(|it| Some((it.start, named(it)?))).collect();
    for &(at, name) in &found {
        let agrees = own.is_some_and(|own| squashed(own) == squashed(name) || !own.is_ascii());
        let is_panel = found.first().is_some_and(|(first, _)| *first == at) && summary.contains(&at);
        if !agrees
            && !is_panel
            && ["Verdict:", "The verdict is:"].iter().any(|it| check.own_uses(&format!("{it}{name}")) > 0)
        {
            continue;
        }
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
        (
            "Individual risk that governs",
            numbers(entries(&verdict["individual_detail"]).map(|(_, it)| &it["risk"])),
        ),
        ("Limit on individual risk", numbers([&results["criteria"]["individual"]["limit"]])),
        ("Times the limit", ratios(verdict)),
        ("Of the limit, at most", ratios(verdict)),
        ("Times the societal limit", ratios(verdict)),
        ("Of the societal limit, at most", ratios(verdict)),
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
    let sampled = || entries(&results["uncertainty"]["individual_risk"]).map(|(_, it)| it);
    for (words, values) in [
        ("the frequency is", numbers([&societal["governing_f"]])),
        ("against an upper limit of", numbers([&societal["limit"]])),
        ("The highest individual risk is", individual.clone()),
        ("The expected economic loss is", loss),
        ("the potential loss of life has a mean of", numbers([&spread["mean"]])),
        ("the highest individual risk has a mean of", numbers(sampled().map(|it| &it["mean"]))),
        ("the individual risk that governs has a mean of", numbers(sampled().map(|it| &it["mean"]))),
        ("and lies between", numbers(sampled().chain([spread]).map(|it| &it["p5"]))),
    ] {
        check.sentence(summary.clone(), words, &values);
    }
    // The total's sentence ends in the words of the incremental figure's, which comes before it.
    let of_total = "if nothing failed, the potential loss of life is";
    let end = check.printed.find(of_total, summary.clone()).first().map_or(summary.end, |it| it.start);
    check.sentence(summary.start..end, "the potential loss of life is", &pll);
    check.sentence(end..summary.end, of_total, &numbers([&results["increment"]["total"]]));
    check.sentence(check.all(), "Potential loss of life The potential loss of life is", &pll);
    for place in check.printed.find("The exact probability of the top event is", check.all()) {
        check.sentence(place, "The exact probability of the top event is", &tops);
    }
    check.anywhere(&[pll, individual, tops].concat());
}
