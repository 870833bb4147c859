//! What the report of a portfolio prints.

use serde_json::Value;

use crate::check::Check;
use crate::row::{Row, row};
use crate::values::{each, entries, list, numbers};

/// The PDF ranks this many.
const LISTED: usize = 100;
/// It has at least so many totals and works.
const LISTED_TOTALS: usize = 40;
/// What may follow the name of a work.
const MARKS: &str = " ‡ §";

pub(crate) fn check(check: &mut Check, results: &Value) {
    let (pll, slopes) = (numbers([&results["pll"]]), list(&results["slopes"]));
    let unacceptable = slopes.iter().filter(|it| it["region"] == "unacceptable").count();
    check.key_figure(check.all(), "Slopes assessed", &[slopes.len() as f64]);
    check.key_figure(check.all(), "Slopes that are", &[unacceptable as f64]);
    if !check.key_figure(check.all(), "Total loss of life a year", &pll) {
        check.miss("the total loss of life");
    }
    if results["complete"] == false
        && check.printed.find("This assessment is incomplete", check.all()).is_empty()
    {
        check.miss("the notice that it is incomplete");
    }
    check.anywhere(&pll);

    let verdicts = list(&results["verdicts"]).iter().map(|it| {
        let title = it["name"].as_str().unwrap_or("Not judged");
        row(title, each(it, &["slopes", "pll"]), each(it, &["share"]))
    });
    check.table("the table of verdicts", "Verdict Slopes PLL per year Share", true, verdicts.collect());

    let ranked = slopes.iter().take(LISTED).map(|it| {
        let (title, name) = (it["id"].as_str().unwrap_or_default(), it["name"].as_str().unwrap_or_default());
        let individual = numbers(
            ["highest_individual_risk", "judged_individual_risk", "individual_risk"].map(|key| &it[key]),
        );
        Row {
            name: format!("the slope {title}"),
            title,
            slack: name.len(),
            numbers: each(it, &["pll"]),
            more: [each(it, &["mean_pll", "share", "cumulative_share"]), vec![individual]].concat(),
            verdicts: Vec::from_iter(it["verdict_name"].as_str()),
            ending: None,
        }
    });
    check.table("the ranking", "Rank Slope", true, ranked.collect());
    totals(check, results);
    events(check, results);
}

fn totals(check: &mut Check, results: &Value) {
    for (column, totals) in entries(&results["totals"]) {
        let rows = list(totals).iter().take(LISTED_TOTALS).map(|it| {
            let title = it["value"].as_str().filter(|it| !it.is_empty()).unwrap_or("(not given)");
            let more = each(it, &["not_assessed", "pll", "share"]);
            row(title, each(it, &["slopes"]), more)
        });
        // A name in another script cannot be looked for.
        let rows = rows.filter(|row| row.title.is_ascii());
        check.table("a table of totals", &format!("Totals by {column}"), false, rows.collect());
    }
    let works = list(&results["programme"]["works"]).iter().take(LISTED_TOTALS).map(|it| {
        let title = it["id"].as_str().unwrap_or_default();
        Row {
            name: format!("the work on {title}"),
            title,
            slack: it["option"].as_str().map_or(0, |it| it.len() + MARKS.len()),
            // A work that saves nobody has no cost per life.
            numbers: each(
                it,
                &["capital_cost", "lives_saved", "cost_per_life_saved", "cumulative_cost", "remaining_pll"],
            )
            .into_iter()
            .filter(|it| !it.is_empty())
            .collect(),
            ..Row::default()
        }
    });
    check.table("the programme", "No. Slope Option Capital", true, works.collect());
}

fn events(check: &mut Check, results: &Value) {
    for hazard in list(&results["shared"]["hazards"]).iter().take(LISTED_TOTALS) {
        let rows = list(&hazard["sizes"]).iter().filter_map(|it| {
            let (title, numbers) =
                (it["loads"].as_str()?, each(it, &["frequency", "failures", "deaths", "pll"]));
            Some(Row { name: format!("the loads {title}"), title, numbers, ..Row::default() })
        });
        let caption = format!("What one event does: {}", hazard["title"].as_str().unwrap_or_default());
        check.table("a table of events", &caption, false, rows.collect());
    }
}
