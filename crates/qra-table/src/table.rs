//! A table: its headings, and its rows beneath.

use std::borrow::Cow;
use std::ops::Range;

use qra_notation::{matches_header, parse_number};

use crate::account::{Account, Reason};
use crate::row::{Cell, Problem, Row};
use crate::settings::Settings;

/// A table with named columns.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Table {
    /// Each column's heading, which may be empty.
    pub headers: Vec<String>,
    /// The number of the heading row; 0 if there is none.
    pub header_row: usize,
    /// The rows under it.
    pub rows: Vec<Row>,
    /// The file's text, or the sheet written out with one line for each row, to quote in messages.
    pub text: String,
    /// The code page, if it had to be guessed.
    pub guessed_encoding: Option<&'static str>,
    /// How it has been read so far.
    pub account: Account,
    /// What its user must know, though it can be read.
    pub warnings: Vec<Problem>,
    /// Where its rows are, if it is a GIS layer.
    pub geometry: Option<crate::geometry::Geometry>,
    /// The other names of each column whose heading has several rows.
    pub(crate) aliases: Vec<Vec<String>>,
    /// The rows above the headings.
    pub(crate) above: Vec<Row>,
    pub(crate) hidden_columns: Vec<Range<u32>>,
    /// Whether it is from a workbook whose number formats are unknown.
    pub(crate) is_values_only: bool,
    /// Whether its rows are values, such as a record's, and not things with ids.
    pub(crate) is_series: bool,
    pub(crate) delimiter: Option<u8>,
    pub(crate) settings: Settings,
}

impl Table {
    pub(crate) fn empty(settings: &Settings) -> Self {
        Self {
            headers: Vec::new(),
            header_row: 0,
            rows: Vec::new(),
            text: String::new(),
            guessed_encoding: None,
            account: Account::default(),
            warnings: Vec::new(),
            geometry: None,
            aliases: Vec::new(),
            above: Vec::new(),
            hidden_columns: Vec::new(),
            is_values_only: false,
            is_series: false,
            delimiter: None,
            settings: settings.clone(),
        }
    }

    pub(crate) fn no_such_column(&self, name: &str) -> Problem {
        let widest =
            self.rows.iter().take(100).min_by_key(|row| std::cmp::Reverse(row.filled() - row.numeric()));
        let headers = if self.headers.is_empty() {
            widest.iter().flat_map(|row| &row.cells).map(|cell| cell.text().into_owned()).collect()
        } else {
            self.headers.clone()
        };
        let headers: Vec<String> = headers
            .iter()
            .filter(|header| !header.is_empty())
            .take(30)
            .map(|header| format!("`{header}`"))
            .collect();
        let problem = Problem::new(format!("there is no column `{name}`"));
        problem.hint(if headers.is_empty() {
            "the table is empty".into()
        } else {
            format!("the columns are {}", headers.join(", "))
        })
    }

    /// The column whose heading matches a name, if one does. Two that match are an error.
    pub fn find_column(&self, name: &str) -> Result<Option<usize>, Problem> {
        // Part of a heading fits less well than any whole one.
        let of_alias =
            |at: usize| self.aliases.get(at)?.iter().filter_map(|alias| matches_header(alias, name)).min();
        let fit = |at: usize| matches_header(&self.headers[at], name).or_else(|| Some(of_alias(at)? + 3));
        let mut found: Vec<(u8, usize)> =
            (0..self.headers.len()).filter_map(|at| Some((fit(at)?, at))).collect();
        found.sort_unstable();
        match found[..] {
            [(best, a), (next, b), ..] if best == next => {
                let problem = Problem::new(format!(
                    "the columns `{}` and `{}` could both be `{name}`",
                    self.headers[a], self.headers[b]
                ));
                Err(problem.in_row(self.header_row).hint("rename or remove one"))
            }
            _ => Ok(found.first().map(|&(_, at)| at)),
        }
    }

    /// The same, where the column must be there.
    pub fn column(&self, name: &str) -> Result<usize, Problem> {
        self.find_column(name)?.ok_or_else(|| self.no_such_column(name))
    }

    /// Refuses a row of a text file whose cells may have slipped into the wrong columns.
    pub fn check_width(&self, row: &Row) -> Result<(), Problem> {
        let named = self.headers.iter().rposition(|header| !header.is_empty()).map_or(0, |last| last + 1);
        // Records end some rows with a word such as `Provisional`, and lose the tabs at the end of others.
        let is_remark = |cell: &Cell| {
            self.is_series && self.delimiter == Some(b' ') && cell.text().chars().all(char::is_alphabetic)
        };
        let is_trimmed = self.is_series && self.delimiter == Some(b'\t') && row.numeric() > 1;
        let overflows =
            row.cells.iter().skip(self.headers.len()).any(|cell| *cell != Cell::Empty && !is_remark(cell));
        if self.delimiter.is_none() || !overflows && (row.cells.len() >= named || is_trimmed) {
            return Ok(());
        }
        let problem = Problem::new(format!(
            "the row has {} cells, but there are {} headings",
            row.cells.len(),
            self.headers.len()
        ))
        .in_row(row.number);
        Err(problem.hint(if self.delimiter == Some(b' ') {
            "between spaces, no cell may be empty, and one that holds a space needs quotes"
        } else if overflows {
            "put quotes around a cell that holds the delimiter, such as \"1,200\""
        } else {
            "an empty cell still needs its delimiter; if the row is no data, list it in `skip_rows`"
        }))
    }

    /// The same, and refuses a row that may be no data.
    pub fn check_row(&self, row: &Row) -> Result<(), Problem> {
        let Some(doubt) = &row.doubt else { return self.check_width(row) };
        let number = row.number;
        let hint =
            format!("pass over it with `skip_rows = [{number}]`, or read it with `keep_rows = [{number}]`");
        Err(Problem::new(&**doubt).in_row(number).hint(hint))
    }

    /// A column's heading, or else its number.
    pub fn heading(&self, column: usize) -> String {
        let heading = self.headers.get(column).filter(|heading| !heading.is_empty());
        heading.cloned().unwrap_or_else(|| format!("column {}", column + 1))
    }

    /// A column's heading with any that stands over it, such as `Falls 2025`.
    pub fn full_heading(&self, column: usize) -> String {
        let longer = self.aliases.get(column).and_then(|it| it.first()).filter(|it| it.contains(' '));
        longer.cloned().unwrap_or_else(|| self.heading(column))
    }

    /// The unit that a workbook shows after a column's numbers, such as `mph`.
    pub fn shown_unit(&self, column: usize) -> Option<String> {
        let mut numbers = self.rows.iter().filter(|row| matches!(row.cell(column), Cell::Number(_)));
        let shown = numbers.next()?.text(column);
        let unit = shown.trim_start_matches(|c: char| c.is_ascii_digit() || "-.,  ".contains(c));
        (unit.starts_with(char::is_alphabetic) && unit.len() < shown.len() && parse_number(&shown).is_none())
            .then(|| unit.to_owned())
    }

    /// Whether an odd value is meant: the settings keep its row, or give it in place of a text.
    pub fn is_settled(&self, row: usize, value: f64) -> bool {
        let row = self.rows.get(self.rows.partition_point(|it| it.number < row));
        !self.settings.rules.are_current()
            || row.is_some_and(|row| self.settings.keep_rows.iter().any(|it| it.takes(row)))
            || self.settings.replace.values().any(|&given| given == value)
    }

    /// Records what a column is used for.
    pub fn record_use(&mut self, column: usize, gives: &str) {
        let heading = self.heading(column);
        if self.hidden_columns.iter().any(|hidden| hidden.contains(&(column as u32))) {
            let warning = Problem::new(format!("the column `{heading}` is hidden, but is read"));
            self.warnings
                .push(warning.in_row(self.header_row).hint("show it, or name the column that is meant"));
        }
        self.account.add_column(heading, gives);
    }

    /// A cell of a column of text; none if it is empty, or the settings call it missing.
    pub fn text_of<'r>(&self, row: &'r Row, column: usize) -> Result<Option<Cow<'r, str>>, Problem> {
        let cell = row.cell(column);
        if !self.settings.rules.are_current() {
            return Ok((!cell.was_missing()).then(|| cell.text()));
        } else if *cell == Cell::Empty || self.is_called_missing(row, column) {
            return Ok(None);
        }
        self.check_cell(row, column).map(|()| Some(row.text(column)))
    }

    /// Whether a cell stands for no number or date.
    pub fn lacks_value(&self, row: &Row, column: usize) -> bool {
        if self.settings.rules.are_current() {
            row.cell(column).is_missing() || self.is_called_missing(row, column)
        } else {
            row.cell(column).was_missing()
        }
    }

    fn is_called_missing(&self, row: &Row, column: usize) -> bool {
        self.settings.missing.iter().any(|missing| holds(row, column, missing))
    }

    /// Refuses an error, and what its author has struck out.
    pub(crate) fn check_cell(&self, row: &Row, column: usize) -> Result<(), Problem> {
        let (what, hint) = match row.cell(column) {
            Cell::Error(error) if error == UNCALCULATED => {
                (UNCALCULATED.to_owned(), "open the workbook, recalculate it and save it")
            }
            Cell::Error(error) => {
                (format!("the error `{error}`"), "mend the cell, or list the error in `missing`")
            }
            _ if row.is_struck(column) => {
                (format!("`{}` struck out", row.text(column)), "delete it, or take the line off")
            }
            _ => return Ok(()),
        };
        Err(Problem::new(format!("the column `{}` has {what}", self.heading(column)))
            .in_row(row.number)
            .hint(hint))
    }

    /// Sets aside the rows for which there is a reason.
    pub(crate) fn pass_over(&mut self, mut reason: impl FnMut(&Row) -> Option<Reason>) {
        self.rows.retain(|row| {
            reason(row).map(|reason| self.account.pass_over(row.number, reason, || row.opening())).is_none()
        });
        self.account.passed_over.sort_by_key(|passed| passed.rows.first().copied());
        self.account.rows = self.rows.len();
    }
}

/// The error in a cell whose formula has no result.
pub(crate) const UNCALCULATED: &str = "a formula that was never calculated";

/// Whether a cell has this text, or this number however it is written.
pub(crate) fn holds(row: &Row, column: usize, wanted: &str) -> bool {
    let number = || match row.cell(column) {
        Cell::Number(number) => Some(*number),
        cell => parse_number(&cell.text()),
    };
    row.text(column) == wanted || wanted.parse().is_ok_and(|wanted: f64| number() == Some(wanted))
}
