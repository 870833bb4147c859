//! The dates of a record's rows.

use std::collections::{BTreeMap, HashSet};

use jiff::civil::Date;
use qra_notation::{has_word, month_named, with_century};
use qra_table::{Row, Table, parse_number};

use crate::annual_maxima::Reading;

/// Which columns date a row.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Dating {
    /// One that holds whole dates.
    Column(usize),
    /// The year, and then any of the month and the day.
    Parts(Vec<usize>),
}

const PARTS: [&[&str]; 3] = [
    &["year", "yr", "yyyy", "年", "jahr"],
    &["month", "mon", "mo", "mm", "月", "monat"],
    &["day", "dy", "dd", "日", "tag"],
];

/// A table with no more rows than this in any year holds annual maxima already, perhaps by water years.
const MOST_IN_A_YEAR: usize = 2;

impl Dating {
    /// By the columns that a project names.
    pub fn of_columns(table: &Table, columns: Vec<usize>) -> Self {
        match columns[..] {
            [only] if !table.rows.iter().any(|row| whole(row, only).is_some_and(|year| year >= 1000)) => {
                Self::Column(only)
            }
            _ => Self::Parts(columns),
        }
    }

    /// The columns that show a table to have many values in each year, if any do.
    pub fn find(table: &Table, values: usize) -> Option<Self> {
        let others = || (0..table.headers.len()).filter(|&column| column != values);
        let has_dates = |&column: &usize| {
            let is_date = |row: &&Row| {
                [true, false].iter().any(|&order| table.date(&row.cell(column).text(), Some(order)).is_ok())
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
        let parts = if parts.len() > 1 { parts } else { unnamed_parts(table, values).unwrap_or(parts) };
        // A station's number may look like a date, but does not change.
        let varies =
            |&column: &usize| table.rows.iter().any(|row| row.cell(column) != table.rows[0].cell(column));
        let found = match others().filter(has_dates).find(varies) {
            Some(column) if parts.len() < 2 => Self::Column(column),
            _ if parts.is_empty() => return None,
            _ => Self::Parts(parts),
        };
        let dates = [true, false]
            .map(|order| found.dates(table, Some(order)))
            .into_iter()
            .max_by_key(|dates| dates.iter().flatten().count())?;
        let mut years: BTreeMap<i16, usize> = BTreeMap::new();
        dates.iter().flatten().for_each(|date| *years.entry(date.year()).or_default() += 1);
        let has_many = years.values().any(|&rows| rows > MOST_IN_A_YEAR);
        (has_many || years.len() > 2 && 2 * years.values().sum::<usize>() > 3 * years.len()).then_some(found)
    }

    /// Their places.
    pub fn columns(&self) -> &[usize] {
        match self {
            Self::Column(column) => std::slice::from_ref(column),
            Self::Parts(columns) => columns,
        }
    }

    /// Row by row, or else why it has none, and what to do.
    pub fn dates(&self, table: &Table, day_first: Option<bool>) -> Vec<Result<Date, Undated>> {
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
                let mut last_year = None;
                let mut date = |row: &Row| {
                    let part = |at: usize| columns.get(at).map_or(Some(1), |&column| whole(row, column));
                    let month = part(1).or_else(|| month_named(&row.text(columns[1])).map(i16::from))?;
                    // A table of months may give the year only with January.
                    let is_carried = row.text(columns[0]).is_empty() && month > 1;
                    last_year = if is_carried { last_year } else { part(0) };
                    let year = with_century(last_year? as u16) as i16;
                    Date::new(
                        Some(year).filter(|&it| it >= 1000)?,
                        month.try_into().ok()?,
                        part(2)?.try_into().ok()?,
                    )
                    .ok()
                };
                let dates = table.rows.iter().map(&mut date);
                dates
                    .map(|date| {
                        date.ok_or_else(|| undated("this row's year, month and day make no date".into()))
                    })
                    .collect()
            }
        }
    }
}

/// Neighbouring columns that hold years, months and perhaps days, whatever they are called.
fn unnamed_parts(table: &Table, values: usize) -> Option<Vec<usize>> {
    let spans = |column: usize, range: std::ops::RangeInclusive<i16>, least: usize| {
        let all: Option<HashSet<i16>> =
            table.rows.iter().map(|row| whole(row, column).filter(|it| range.contains(it))).collect();
        column != values && all.is_some_and(|all| all.len() >= least)
    };
    let year = (0..table.headers.len()).find(|&at| spans(at, 1700..=2200, 2) && spans(at + 1, 1..=12, 12))?;
    Some((year..year + 2).chain(spans(year + 2, 1..=31, 28).then_some(year + 2)).collect())
}

/// Whether some column numbers the rows by years, or from 1.
pub fn has_one_row_a_year(table: &Table, values: usize) -> bool {
    let counts = |column: usize| {
        let numbers: Option<HashSet<u64>> =
            table.rows.iter().map(|row| row.text(column).parse().ok()).collect();
        let is_called_year = has_word(&table.headers[column], PARTS[0]);
        numbers.is_some_and(|all| {
            all.len() == table.rows.len()
                && (is_called_year || all.iter().all(|it| (1000..2200).contains(it)))
        })
    };
    (0..table.headers.len()).filter(|&column| column != values).any(counts)
}

/// The column that tells apart rows of one date, where it is of stations or measures, and not of hours.
pub fn series_column(table: &Table, dating: &Dating, readings: &[Reading]) -> Option<usize> {
    let days = readings.iter().map(|it| it.date).collect::<HashSet<_>>().len();
    let row = |reading: &Reading| &table.rows[table.rows.partition_point(|it| it.number < reading.row)];
    let tells_apart = |&column: &usize| {
        let is_time = |text: &str| text.contains(':') || parse_number(text).is_some_and(|it| it <= 2400.0);
        let names: HashSet<_> = readings.iter().map(|it| row(it).text(column)).collect();
        let pairs =
            || readings.iter().map(|it| (it.date, row(it).text(column))).collect::<HashSet<_>>().len();
        !dating.columns().contains(&column)
            && 10 * names.len() < readings.len()
            && names.iter().all(|it| !it.is_empty() && !is_time(it))
            && pairs() == readings.len()
    };
    (0..table.headers.len()).filter(|_| days < readings.len()).find(tells_apart)
}

/// Why a row has no date.
pub struct Undated {
    /// What is wrong.
    pub message: String,
    /// What to do.
    pub hint: Option<String>,
}

fn whole(row: &Row, column: usize) -> Option<i16> {
    parse_number(&row.cell(column).text())
        .filter(|it| it.fract() == 0.0 && (0.0..=9999.0).contains(it))
        .map(|it| it as i16)
}
