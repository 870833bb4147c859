//! What the report of a portfolio prints.

use serde_json::Value;

use crate::check::{Check, Row};
use crate::site::numbers;

/// The PDF ranks this many.
const LISTED: usize = 100;

pub(crate) fn check(check: &mut Check, results: &Value) {
    let list = |key: &str| results[key].as_array().map_or(&[][..], Vec::as_slice);
    let (pll, slopes) = (numbers([&results["pll"]]), list("slopes"));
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

    let verdicts = list("verdicts").iter().map(|it| {
        let title = it["name"].as_str().unwrap_or("Not judged");
        Row {
            name: format!("“{title}”"),
            title,
            numbers: vec![numbers([&it["slopes"]]), numbers([&it["pll"]])],
            ..Row::default()
        }
    });
    check.table("the table of verdicts", "Verdict Slopes PLL per year Share", true, verdicts.collect());

    let ranked = slopes.iter().take(LISTED).map(|it| {
        let (title, name) = (it["id"].as_str().unwrap_or_default(), it["name"].as_str().unwrap_or_default());
        let (numbers, verdict) = (vec![numbers([&it["pll"]])], it["verdict_name"].as_str());
        Row { name: format!("the slope {title}"), title, slack: name.len(), numbers, verdict }
    });
    check.table("the ranking", "Rank Slope", true, ranked.collect());
}
