//! The dates of a record's rows.

use std::collections::BTreeSet;

use jiff::civil::Date;
use qra_table::{Row, Table, parse_date, parse_number};

/// Which columns date a row.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Dating {
    Column(usize),
    /// The year, and then any of the month and the day.
    Parts(Vec<usize>),
}

const PARTS: [&[&str]; 3] = [
    &["year", "yr", "yyyy", "年", "jahr"],
    &["month", "mon", "mo", "mm", "月", "monat"],
    &["day", "dy", "dd", "日", "tag"],
];

/// A table with no more rows than this to a year holds annual maxima already, perhaps by water years.
const MOST_IN_A_YEAR: usize = 2;

impl Dating {
    pub(super) fn of_columns(table: &Table, columns: Vec<usize>) -> Self {
        match columns[..] {
            [only] if !table.rows.iter().any(|row| whole(row, only).is_some_and(|year| year >= 1000)) => {
                Self::Column(only)
            }
            _ => Self::Parts(columns),
        }
    }

    /// The columns that show a table to have many values in each year, if any do.
    pub(super) fn find(table: &Table, values: usize) -> Option<Self> {
        let others = || (0..table.headers.len()).filter(|&column| column != values);
        let has_dates = |&column: &usize| {
            let is_date = |row: &&Row| {
                [true, false].iter().any(|&order| parse_date(&row.cell(column).text(), Some(order)).is_ok())
            };
            2 * table.rows.iter().take(20).filter(is_date).count() > table.rows.len().min(20)
        };
        let is_called = |column: usize, names: &[&str]| {
            table.headers[column]
                .to_lowercase()
                .split('/')
                .any(|name| names.contains(&name.trim_matches(['#', ' '])))
        };
        let parts: Vec<usize> =
            PARTS.iter().map_while(|names| others().find(|&column| is_called(column, names))).collect();
        let found = match others().find(has_dates) {
            Some(column) => Self::Column(column),
            None if parts.is_empty() => return None,
            None => Self::Parts(parts),
        };
        let dates = [true, false]
            .map(|order| found.dates(table, Some(order)))
            .into_iter()
            .max_by_key(|dates| dates.iter().flatten().count())?;
        let years: BTreeSet<i16> = dates.iter().flatten().map(|date| date.year()).collect();
        (dates.iter().flatten().count() > MOST_IN_A_YEAR * years.len()).then_some(found)
    }

    pub(super) fn columns(&self) -> &[usize] {
        match self {
            Self::Column(column) => std::slice::from_ref(column),
            Self::Parts(columns) => columns,
        }
    }

    /// Row by row, or else why it has none, and what to do.
    pub(super) fn dates(&self, table: &Table, day_first: Option<bool>) -> Vec<Result<Date, Undated>> {
        let undated = |message: String| Undated {
            message,
            hint: Some("list the row in `skip_rows` if it is no data".into()),
        };
        match self {
            Self::Column(column) => (table.dates(*column, day_first).into_iter())
                .map(|date| match date {
                    Ok(date) => date.ok_or_else(|| undated("this value has no date".into())),
                    Err(problem) => Err(Undated { message: problem.message, hint: problem.hint }),
                })
                .collect(),
            Self::Parts(columns) => {
                let date = |row: &Row| {
                    let part = |at: usize| columns.get(at).map_or(Some(1), |&column| whole(row, column));
                    Date::new(
                        part(0).filter(|&year| year >= 1000)?,
                        part(1)?.try_into().ok()?,
                        part(2)?.try_into().ok()?,
                    )
                    .ok()
                };
                table
                    .rows
                    .iter()
                    .map(|row| {
                        date(row).ok_or_else(|| undated("this row's year, month and day make no date".into()))
                    })
                    .collect()
            }
        }
    }
}

/// Why a row has no date.
pub(super) struct Undated {
    pub message: String,
    pub hint: Option<String>,
}

fn whole(row: &Row, column: usize) -> Option<i16> {
    parse_number(&row.cell(column).text())
        .filter(|it| it.fract() == 0.0 && (0.0..=9999.0).contains(it))
        .map(|it| it as i16)
}
