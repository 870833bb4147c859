//! The tables of buildings, sections, people and property.

use serde_json::Value;

use crate::check::Check;
use crate::row::{Row, row};
use crate::values::{each, entries, list, numbers, title};

/// A report lists at least so many rows of each.
const LISTED: usize = 60;

pub(crate) fn check(check: &mut Check, results: &Value) {
    buildings(check, results);
    for totals in list(&results["totals"]) {
        let rows = list(&totals["rows"]).iter().take(LISTED).filter_map(|it| {
            let value = it["value"].as_str().filter(|it| it.is_ascii() && !it.is_empty())?;
            Some(Row {
                slack: it["chainage"].as_str().map_or(0, str::len),
                ..row(value, each(it, &["pll", "share"]), Vec::new())
            })
        });
        let heading = format!("Totals by {}", totals["column"].as_str().unwrap_or("section"));
        check.table("a table of totals", &heading, true, rows.collect());
    }
    let options = entries(&results["options"]).map(|(_, it)| (format!("with {}", title(it)), it));
    for (state, found) in [("as it is".to_owned(), results)].into_iter().chain(options) {
        people(check, results, found, &state);
        property(check, results, &found["verdict"]["property"], &state);
    }
    if let Some(name) = results["verdict"]["property"]["name"].as_str() {
        let is_said = |words: String| !check.printed.find(&words, check.all()).is_empty();
        let finding = if results["verdict"]["property"]["is_accepted"] == true { "within" } else { "above" };
        match is_said(format!("Risk to property: {name} That is {finding}")) {
            true => check.judge(true, 0, String::new),
            false => check.miss("the verdict on property"),
        }
    }
}

fn buildings(check: &mut Check, results: &Value) {
    let judged = |state: &Value, id: &str| {
        numbers([&state["verdict"]["individual_detail"][id]["highest"], &state["individual_risk"][id]])
    };
    let all = entries(&results["groups"])
        .filter(|(id, it)| it["table"].is_string() && results["individual_risk"][id].is_number());
    let limit = |id: &str| results["verdict"]["individual_detail"][id]["limit"].as_f64();
    let mut all: Vec<_> =
        all.map(|(id, it)| (id, it, judged(results, id)[0] / limit(id).unwrap_or(1.0))).collect();
    all.sort_by(|(.., a), (.., b)| b.total_cmp(a));
    // The last row may be kept for the highest risk, and of equals at the end, any may be printed.
    let first_left_out =
        all.get(LISTED - 1).filter(|_| all.len() > LISTED).map(|&(.., ratio)| ratio * (1.0 + 1e-9));
    let longest = entries(&results["hazards"]).map(|(_, it)| title(it).len()).max().unwrap_or(0);
    let rows =
        all.iter().take(LISTED).filter(|(.., ratio)| Some(*ratio) > first_left_out).map(|&(id, it, _)| {
            // The options are in their author's order, which the results do not keep.
            let after: Vec<f64> =
                entries(&results["options"]).flat_map(|(_, option)| judged(option, id)).collect();
            let more = vec![after; entries(&results["options"]).count().min(3)];
            Row { slack: id.len() + 20 + longest, ..row(title(it), vec![judged(results, id)], more) }
        });
    check.table("the table of places", "Individual risk by place, per year", true, rows.collect());
}

fn people(check: &mut Check, results: &Value, state: &Value, called: &str) {
    for (id, factors) in entries(&state["factors"]).filter(|(_, all)| entries(all).count() <= LISTED) {
        let rows = entries(factors).map(|(hazard, it)| {
            row(
                title(&results["hazards"][hazard]),
                each(it, &["frequency", "reach"]),
                each(it, &["presence", "vulnerability", "risk"]),
            )
        });
        let heading = format!("Risk to life by hazard: {}, {called} Hazard", title(&results["groups"][id]));
        let total = row("Total", vec![numbers([&state["individual_risk"][id]])], Vec::new());
        // Two people with one title cannot be told apart.
        if entries(&state["factors"])
            .filter(|(other, _)| results["groups"][other]["title"] == results["groups"][id]["title"])
            .count()
            == 1
        {
            check.table("a table of risk to life", &heading, false, rows.chain([total]).collect());
        }
    }
}

fn property(check: &mut Check, results: &Value, judged: &Value, called: &str) {
    let rows = entries(&judged["hazards"]).map(|(hazard, it)| {
        let text = |key: &str| it[key].as_str().unwrap_or_default();
        let slack = title(&results["groups"][text("group")]).len();
        let name = title(&results["hazards"][hazard]);
        Row {
            slack,
            verdicts: vec![text("likelihood")],
            ending: Some(format!("{}{}", text("consequence"), text("name"))),
            ..row(name, each(it, &["frequency"]), Vec::new())
        }
    });
    check.table(
        "a table of risk to property",
        &format!("Risk to property by hazard, {called} Hazard"),
        false,
        rows.collect(),
    );
}
