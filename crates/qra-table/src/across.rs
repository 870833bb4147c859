//! Curves that run along a row, with their other quantity in the headings.

use std::collections::BTreeMap;

use qra_notation::parse_number;

use crate::account::{Reason, list_of_rows};
use crate::row::{Cell, Problem, Row};
use crate::settings::RowChoice;
use crate::table::Table;

/// A heading such as `0.1`, `poe-0.1` or `100-year`, as the words before its number, that, and the words after.
fn split(heading: &str) -> Option<(&str, &str, &str)> {
    let start = heading.find(|c: char| c.is_ascii_digit())?;
    let end = heading.rfind(|c: char| c.is_ascii_digit())? + 1;
    let start = if matches!(&heading[..start], "-" | ".") { 0 } else { start };
    parse_number(&heading[start..end]).map(|_| (&heading[..start], &heading[start..end], &heading[end..]))
}

/// The most columns whose headings differ only in their number, each with that number.
pub(crate) fn numbered_headings(row: &Row) -> Vec<(usize, Cell)> {
    let mut alike: BTreeMap<[String; 2], Vec<(usize, Cell)>> = BTreeMap::new();
    for at in row.filled_columns() {
        let (words, number) = match row.cell(at) {
            Cell::Number(_) => (["", ""], row.cell(at).clone()),
            Cell::Text(text) if text.ends_with('%') && parse_number(text).is_some() => {
                (["", ""], row.cell(at).clone())
            }
            // NOAA writes a chance as `'1/100`.
            Cell::Text(text)
                if let Some(odds) = text.trim_start_matches('\'').strip_prefix("1/")
                    && parse_number(odds).is_some() =>
            {
                (["1/", ""], Cell::Text(format!("1 in {odds}")))
            }
            Cell::Text(text) => match split(text) {
                Some((before, number, after)) => ([before, after], Cell::Text(number.to_owned())),
                None => continue,
            },
            Cell::Empty | Cell::Error(_) => continue,
        };
        alike.entry(words.map(String::from)).or_default().push((at, number));
    }
    alike.into_values().max_by_key(Vec::len).unwrap_or_default()
}

impl Table {
    /// Makes one row into two columns: the numbers in the headings, and those under them. There must be one row,
    /// or one that is chosen. Gives the first of those headings.
    pub fn turn(&mut self, chosen: Option<&RowChoice>) -> Result<String, Problem> {
        let heading_row =
            Row::new(self.header_row, self.headers.iter().map(|text| Cell::from_text(text)).collect());
        let points = numbered_headings(&heading_row);
        let has_points = |row: &Row| points.iter().any(|&(at, _)| row.cell(at).starts_like_a_number());
        self.pass_over(|row| match chosen {
            Some(chosen) => (!chosen.takes(row)).then_some(Reason::NotChosen),
            None => (!has_points(row)).then_some(Reason::Note),
        });
        let (row, &(first, _)) = match (&self.rows[..], points.first()) {
            ([row], Some(first)) => (row, first),
            (_, None) => return Err(Problem::new("the headings hold no numbers").in_row(self.header_row)),
            ([], _) => {
                return Err(Problem::new("no row under the headings is chosen, or has numbers")
                    .in_row(self.header_row));
            }
            (rows, _) => {
                let numbers: Vec<usize> = rows.iter().map(|row| row.number).collect();
                let problem = Problem::new(format!("{} could each be the curve", list_of_rows(&numbers)));
                let hint = format!("choose one with `row = {}`, or by its values with `where`", numbers[0]);
                return Err(problem.in_row(self.header_row).hint(hint));
            }
        };
        self.check_row(row)?;
        // One that is spelt otherwise would be lost from the curve. In a published file it may be an id, so only a
        // heading that is next to the points, and starts as theirs do, is doubted.
        let start = |at: usize| split(&self.headers[at]).map(|(before, ..)| before);
        let beside = points
            .iter()
            .flat_map(|&(at, _)| [at.wrapping_sub(1), at + 1])
            .filter(|&at| at < self.headers.len());
        let mut others = beside.filter(|at| points.iter().all(|(own, _)| own != at));
        if let Some(at) = others.find(|&at| {
            start(at).is_some() && start(at) == start(first) && row.cell(at).starts_like_a_number()
        }) {
            let [odd, usual] = [at, first].map(|at| self.heading(at));
            let problem = Problem::new(format!(
                "the heading `{odd}` is not written as `{usual}` is, so it may be a point of the curve"
            ));
            return Err(problem.in_row(self.header_row).hint("write the headings of all the points alike"));
        }
        let point = |(at, number): &(usize, Cell)| {
            let mut point = Row { is_hidden: row.is_hidden, ..Row::new(row.number, vec![number.clone()]) };
            point.set(1, row.cell(*at).clone(), row.look(*at).cloned().unwrap_or_default());
            point
        };
        let (name, last) = (format!("row {}", row.number), points.last().map_or(first, |&(at, _)| at));
        let (first, last) = (self.heading(first), self.heading(last));
        self.rows = points.iter().map(point).collect();
        self.account.unused.retain(|heading| split(heading).is_none());
        self.headers = vec![format!("{first} to {last}"), name];
        (self.aliases, self.hidden_columns) = Default::default();
        Ok(first)
    }

    /// The number after `name=` above the headings, where OpenQuake states its investigation time.
    pub fn stated(&self, name: &str) -> Option<f64> {
        self.above.iter().flat_map(|row| &row.cells).find_map(|cell| {
            let text = cell.text();
            let value =
                text.split_once(name)?.1.trim_start().strip_prefix('=')?.trim_start_matches([' ', '\'', '"']);
            value.split([',', ' ', '\'', '"']).next()?.parse().ok()
        })
    }
}
