//! Finds the heading row, and joins headings that take several rows.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use qra_notation::{as_unit, matches_header};

use crate::across::numbered_headings;
use crate::row::{Cell, Row};
use crate::settings::{Layout, Settings};

/// The heading row is looked for among this many.
pub(crate) const SEARCHED_ROWS: usize = 1000;
/// The same by the earlier rules.
const SEARCHED_EARLIER: usize = 100;
/// A group, a name and a unit.
const MOST_ROWS: usize = 3;

/// The places of the heading rows among `rows`. The range is empty where the data have no headings.
pub(crate) fn find(rows: &[Row], settings: &Settings, layout: Layout) -> Option<Range<usize>> {
    let searched = &rows[..rows.len().min(SEARCHED_ROWS)];
    let given = settings.header_row.map(|number| rows.iter().position(|row| row.number == number));
    let full = |row: &Row| row.filled() >= usual_width(&searched[searched.len() / 2..]);
    match layout {
        Layout::Named(key) if !settings.rules.are_current() => {
            widest_with(rows, settings, key).map(|at| at..at + 1)
        }
        Layout::Named(key) => {
            let at = match given {
                // The name may be in the upper of two rows.
                Some(at) => [at?, at?.saturating_sub(1)]
                    .into_iter()
                    .find(|&at| column_of(&rows[at], key).is_some())?,
                None => likeliest_with(searched, key)?,
            };
            let found = around(rows, at, column_of(&rows[at], key)?);
            given.flatten().is_none_or(|given| found.contains(&given)).then_some(found)
        }
        Layout::Single => {
            let data = match given.filter(|_| settings.rules.are_current()) {
                Some(at) => at? + 1,
                None => rows.iter().take_while(|row| row.numeric() == 0).count(),
            };
            Some(data.saturating_sub(1)..data)
        }
        Layout::Unnamed => {
            let at =
                given.unwrap_or_else(|| searched.iter().position(|row| full(row) && !is_comment(row)))?;
            if given.is_none() && 2 * rows[at].numeric() >= rows[at].filled() {
                let is_heading = |row: &Row| row.numeric() == 0 && row.filled() == rows[at].filled();
                return Some(at.checked_sub(1).filter(|&above| is_heading(&rows[above])).unwrap_or(at)..at);
            }
            Some(around(rows, at, rows[at].filled_columns().next()?))
        }
        Layout::Across => {
            let (width, count) = (usual_width(searched), |row: &Row| numbered_headings(row).len());
            let most = searched.iter().map(count).max().unwrap_or(0);
            let is_heading = |row: &Row| count(row) >= 2 && 3 * count(row) > most && 2 * row.filled() > width;
            given.unwrap_or_else(|| searched.iter().position(is_heading)).map(|at| at..at + 1)
        }
    }
}

fn is_comment(row: &Row) -> bool {
    row.cell(0).text().starts_with('#')
}

fn column_of(row: &Row, key: &str) -> Option<usize> {
    row.filled_columns().find(|&at| matches_header(&row.text(at), key).is_some())
}

/// The median number of filled cells, in the rows that have a number if any has. Notes have none.
fn usual_width(rows: &[Row]) -> usize {
    let any_number = rows.iter().any(|row| row.numeric() > 0);
    let mut widths: Vec<usize> =
        rows.iter().filter(|row| !any_number || row.numeric() > 0).map(Row::filled).collect();
    widths.sort_unstable();
    widths.get(widths.len() / 2).copied().unwrap_or(0)
}

/// A title may hold the key's word too, but is narrower than the data. So may a row of data, but it comes later
/// and has numbers.
fn likeliest_with(rows: &[Row], key: &str) -> Option<usize> {
    let candidates: Vec<usize> = (0..rows.len()).filter(|&at| column_of(&rows[at], key).is_some()).collect();
    let beneath = candidates
        .iter()
        .rev()
        .map(|at| &rows[at + 1..])
        .find(|rows| rows.iter().any(|row| row.numeric() > 0));
    let width = beneath.map_or(usize::MAX, usual_width);
    let rank = |&at: &usize| {
        let row = &rows[at];
        (Reverse((row.filled() - row.numeric()).min(width)), row.numeric(), is_comment(row))
    };
    candidates.into_iter().min_by_key(rank)
}

/// The earlier rule, under which a wide row of data could win.
fn widest_with(rows: &[Row], settings: &Settings, key: &str) -> Option<usize> {
    let is_searched =
        |&at: &usize| settings.header_row.map_or(at < SEARCHED_EARLIER, |number| rows[at].number == number);
    let candidates = (0..rows.len()).filter(is_searched).filter(|&at| column_of(&rows[at], key).is_some());
    candidates.min_by_key(|&at| Reverse(rows[at].filled()))
}

/// The heading row at `at`, with the rows above and below that belong to it. `key` is a column of its.
fn around(rows: &[Row], at: usize, key: usize) -> Range<usize> {
    let touches =
        |upper: usize| rows.get(upper + 1).is_some_and(|lower| lower.number == rows[upper].number + 1);
    let mut found = at..at + 1;
    if at > 0 && touches(at - 1) && is_above(&rows[at - 1], &rows[at], key) {
        found.start -= 1;
    }
    while found.len() < MOST_ROWS && touches(found.end - 1) && is_below(&rows[at], &rows[found.end..], key) {
        found.end += 1;
    }
    found
}

fn is_above(upper: &Row, heading: &Row, key: usize) -> bool {
    let is_merged = upper.cell(key) == heading.cell(key);
    let fills_gap = || {
        upper.filled() > 1
            && upper.filled_columns().any(|at| *heading.cell(at) == Cell::Empty && at < heading.cells.len())
    };
    let is_over_others = *upper.cell(key) == Cell::Empty
        && upper.filled_columns().all(|at| at > key && at < heading.cells.len());
    let has_units = *upper.cell(key) == Cell::Empty
        && upper.filled_columns().all(|at| as_unit(&upper.text(at)).is_some());
    has_units
        || upper.numeric() == 0
            && !is_comment(upper)
            && (is_merged || is_over_others || *upper.cell(key) == Cell::Empty && fills_gap())
}

/// Whether the first of `beneath` gives units or the lower part of the headings.
fn is_below(heading: &Row, beneath: &[Row], key: usize) -> bool {
    let Some((row, data)) = beneath.split_first() else { return false };
    let new =
        || row.filled_columns().filter(|&at| row.cell(at) != heading.cell(at) && !row.cell(at).is_missing());
    let is_unit = |at: usize| as_unit(&row.text(at)).is_some();
    let has_value = |at: usize| {
        row.cell(at).starts_like_a_number() && !is_unit(at) || matches!(row.cell(at), Cell::Error(_))
    };
    let is_spanned =
        |at: usize| *heading.cell(at) == Cell::Empty || at > 0 && heading.cell(at) == heading.cell(at - 1);
    let is_year = |at: usize| row.cell(at).text().parse().is_ok_and(|year: u16| (1900..2100).contains(&year));
    let has_no_id = row.cell(key) == heading.cell(key) || *row.cell(key) == Cell::Empty;
    if has_no_id && new().all(is_year) && new().any(is_spanned) {
        return true;
    } else if row.filled_columns().any(has_value) || new().next().is_none() {
        return false;
    }
    let label = row.text(key).to_lowercase();
    if row.cell(key) == heading.cell(key)
        || matches!(label.trim_end_matches(':'), "unit" | "units" | "(units)")
    {
        return true;
    }
    let is_over_numbers = |at: usize| data.first().is_some_and(|next| next.cell(at).starts_like_a_number());
    match &*label {
        "" | "-" => new().all(is_unit) || new().any(is_spanned) || new().any(is_over_numbers),
        _ => {
            new().all(is_unit) && new().any(is_over_numbers)
                || is_over_numbers(key) && new().any(is_unit) && new().all(is_over_numbers)
        }
    }
}

/// A column's heading, and the other names by which it may be asked for.
#[derive(Default)]
pub(crate) struct Heading {
    pub name: String,
    pub aliases: Vec<String>,
}

/// The headings in some rows, each under the one before.
pub(crate) fn join(rows: &[Row], key: Option<&str>) -> Vec<Heading> {
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let names = |row: &Row| -> Vec<String> {
        (0..width).map(|at| row.text(at).split_whitespace().collect::<Vec<_>>().join(" ")).collect()
    };
    let mut headings: Vec<Heading> = (0..width).map(|_| Heading::default()).collect();
    let main = key.and_then(|key| rows.iter().position(|row| column_of(row, key).is_some())).unwrap_or(0);
    for (place, row) in rows.iter().enumerate() {
        let lower = names(row);
        // In CSV, a merged cell is followed by empty ones.
        let mut upper: Vec<String> = headings.iter().map(|heading| heading.name.clone()).collect();
        for at in 1..width {
            if upper[at].is_empty() && !lower[at].is_empty() && !lower[at - 1].is_empty() {
                upper[at] = upper[at - 1].clone();
            }
        }
        let (uppers, lowers) = (counts(&upper), counts(&lower));
        for ((heading, upper), lower) in headings.iter_mut().zip(&upper).zip(&lower) {
            let both = format!("{upper} {lower}");
            heading.name = match as_unit(lower).filter(|_| place != main || lower.len() < 4) {
                _ if upper.is_empty() => lower.clone(),
                _ if matches!(lower.to_lowercase().trim_end_matches(':'), "" | "-" | "unit" | "units")
                    || lower == upper =>
                {
                    continue;
                }
                Some("" | "-") => continue,
                Some(unit) => {
                    heading.aliases.push(lower.clone());
                    format!("{upper} ({unit})")
                }
                None if let Some(unit) = as_unit(upper).filter(|_| place == main) => {
                    format!("{lower} ({unit})")
                }
                None => {
                    let is_group = uppers[&**upper] > 1;
                    heading.aliases.extend(
                        [both.clone(), lower.clone()].into_iter().chain((!is_group).then(|| upper.clone())),
                    );
                    if (is_group || place == main) && lowers[&**lower] == 1 && lower.parse::<u16>().is_err() {
                        lower.clone()
                    } else {
                        both
                    }
                }
            };
        }
    }
    headings
}

fn counts(names: &[String]) -> HashMap<&str, usize> {
    let mut counts = HashMap::new();
    names.iter().for_each(|name| *counts.entry(name.as_str()).or_default() += 1);
    counts
}
