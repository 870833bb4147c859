//! The columns of text, by which rows are chosen and totalled.

use qra_format::OpenTable;
use qra_table::Problem;
use rustc_hash::FxHashMap;

/// A cell's text; empty if it has none.
pub(crate) fn text(open: &OpenTable, row: &qra_table::Row, at: usize) -> Result<String, Problem> {
    Ok(open.table.text_of(row, at)?.unwrap_or_default().into_owned())
}

/// A text without its capitals and its spare spaces. Two that differ only in those are the same.
pub fn plain_text(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ").to_lowercase()
}

/// The cells of a column for the rows in `order`, each in the spelling in which it first comes. One that says that
/// it has no value is empty.
pub(crate) fn read(open: &OpenTable, at: usize, order: &[usize]) -> Vec<String> {
    const NONE: [&str; 10] = ["<null>", "null", "(null)", "<na>", "nan", "n/a", "-", "–", "—", "?"];
    let mut spellings: FxHashMap<String, String> =
        NONE.map(|it| (it.into(), String::new())).into_iter().collect();
    let cell = |&row: &usize| {
        let text = self::text(open, &open.table.rows[row], at).unwrap_or_default();
        spellings.entry(plain_text(&text)).or_insert(text).clone()
    };
    order.iter().map(cell).collect()
}
