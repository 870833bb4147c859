//! Sums of money.

use qra_stats::significant;

/// Three figures, with the large powers of ten in words.
pub(crate) fn money(amount: f64) -> String {
    let scale = [(1e9, " billion"), (1e6, " million")]
        .into_iter()
        .find(|(scale, _)| (0.9995 * scale..1e15).contains(&amount.abs()));
    scale.map_or_else(
        || significant(amount),
        |(scale, word)| significant(amount / scale) + &word.replace(' ', "\u{a0}"),
    )
}
