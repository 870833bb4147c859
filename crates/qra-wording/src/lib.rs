//! Ids and expressions in words, from the titles and labels that the project gives.

mod expression;
mod names;

pub use names::Wording;

/// A sum of money to three figures, with the large powers of ten in words.
pub fn money(amount: f64) -> String {
    let scale = [(1e9, " billion"), (1e6, " million")]
        .into_iter()
        .find(|(scale, _)| (0.9995 * scale..1e15).contains(&amount.abs()));
    scale.map_or_else(
        || qra_stats::significant(amount),
        |(scale, word)| qra_stats::significant(amount / scale) + &word.replace(' ', "\u{a0}"),
    )
}

/// An id with spaces for its underscores, for use where there is no title.
pub fn spaced(id: &str) -> String {
    id.replace('_', " ")
}

/// With its first letter in upper case.
pub fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// A value with its unit after it, as it is said: `1/yr` is `per yr`.
pub fn with_unit(value: String, unit: Option<&str>) -> String {
    match unit {
        None | Some("" | "-") => value,
        Some(unit @ ("°" | "%")) => value + unit,
        Some(unit) => unit
            .strip_prefix("1/")
            .map_or_else(|| format!("{value} {unit}"), |per| format!("{value} per {per}")),
    }
}
