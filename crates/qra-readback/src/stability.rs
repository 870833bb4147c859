//! The factors of safety and the probabilities of sliding that a report states in words.

use serde_json::Value;

use crate::check::Check;
use crate::values::{entries, list, numbers};

pub(crate) fn check(check: &mut Check, results: &Value) {
    let slopes = || entries(&results["stability"]).map(|(_, it)| it);
    let printed = check.printed;
    for (words, key) in [
        ("the factor of safety is", "factor_of_safety"),
        ("and the probability of a slide is", "probability"),
    ] {
        let values = numbers(slopes().flat_map(|it| list(&it["cases"])).map(|case| &case[key]));
        // A factor has two decimals, and a probability three figures.
        let is_it = |found: f64, value: f64| {
            (found - value).abs() <= 0.00501 * if key == "probability" { value } else { 1.0 }
        };
        let next = |it: &std::ops::Range<usize>| {
            printed.from(it.end).first().filter(|figure| figure.at.start == it.end)
        };
        let found: Vec<_> = printed.find(words, check.all()).iter().filter_map(next).collect();
        // The engineer's own sections may give others.
        let strays = found
            .iter()
            .filter(|it| !values.is_empty() && !values.iter().any(|&value| is_it(it.value, value)));
        for figure in strays.skip(check.own_uses(words)) {
            check.judge(false, figure.at.start, || {
                format!("“{words}” has {}, which the results do not give", figure.text)
            });
        }
        for value in numbers(slopes().map(|it| &it[key])) {
            match found.iter().any(|it| is_it(it.value, value)) {
                true => check.judge(true, 0, String::new),
                false => check.miss("a slope's factor of safety or probability"),
            }
        }
    }
}
