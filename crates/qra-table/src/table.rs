//! A table: its heading row found, and its rows beneath.

use std::collections::BTreeMap;

use crate::{Cell, Problem, Row, decode, delimited, matches_header, workbook};

/// The heading row is looked for among this many.
const SEARCHED_ROWS: usize = 100;

/// What settles a file that could be read in more than one way.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The workbook's sheet.
    pub sheet: Option<String>,
    /// The text's encoding, such as `big5`.
    pub encoding: Option<String>,
    /// What stands between cells.
    pub delimiter: Option<u8>,
    /// The number of the heading row.
    pub header_row: Option<usize>,
    /// Whether decimals follow a comma.
    pub decimal_comma: Option<bool>,
    /// The number that a text such as `<1` stands for.
    pub replace: BTreeMap<String, f64>,
}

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
    pub(crate) delimiter: Option<u8>,
    pub(crate) settings: Settings,
}

/// The place of the heading row among `rows`.
fn find_header(rows: &[Row], settings: &Settings, key: Option<&str>) -> Option<usize> {
    let has_key = |row: &Row| {
        key.is_none_or(|key| row.cells.iter().any(|cell| matches_header(&cell.text(), key).is_some()))
    };
    let candidates = rows
        .iter()
        .enumerate()
        .filter(|(at, row)| settings.header_row.map_or(*at < SEARCHED_ROWS, |number| row.number == number));
    // A title may hold the key's word too, but has fewer cells than the headings.
    candidates
        .filter(|(_, row)| has_key(row))
        .min_by_key(|(_, row)| std::cmp::Reverse(row.filled()))
        .map(|(at, _)| at)
}

fn starts_like_a_number(cell: &Cell) -> bool {
    cell.text()
        .trim_start_matches(['+', '-', '−', '.', ',', '<', '>', '~', ' '])
        .starts_with(|c: char| c.is_ascii_digit())
        && !cell.text().contains(|c: char| c.is_alphabetic() && !matches!(c, 'e' | 'E'))
}

impl Table {
    /// Reads a file of either kind. The heading row is the one with a column that matches `key`.
    /// Without a key the table must be a single column, and any text above its first number is passed over.
    pub fn read(bytes: &[u8], settings: &Settings, key: Option<&str>) -> Result<Self, Problem> {
        let mut table = Self {
            headers: Vec::new(),
            header_row: 0,
            rows: Vec::new(),
            text: String::new(),
            guessed_encoding: None,
            delimiter: None,
            settings: settings.clone(),
        };
        if workbook::is_workbook(bytes) {
            table.read_workbook(bytes, key)
        } else {
            table.read_text(bytes, key)
        }?;

        let heading_rows = match key {
            None => table.rows.iter().take_while(|row| !row.cells.iter().any(starts_like_a_number)).count(),
            Some(key) => {
                1 + find_header(&table.rows, settings, Some(key)).ok_or_else(|| table.no_such_column(key))?
            }
        };
        if let Some(header) = table.rows.drain(..heading_rows).next_back() {
            let name = |cell: &Cell| cell.text().split_whitespace().collect::<Vec<_>>().join(" ");
            (table.header_row, table.headers) = (header.number, header.cells.iter().map(name).collect());
        }
        if key.is_none() {
            let mut filled = table
                .rows
                .iter()
                .flat_map(|row| (0..row.cells.len()).filter(|&at| row.cells[at] != Cell::Empty));
            let column = filled.next().unwrap_or(0);
            if filled.any(|other| other != column) {
                return Err(Problem::new("the table has more than one column")
                    .hint("name one with `column`; if the commas are decimal marks, set `decimal = \",\"`"));
            }
            table.headers = vec![table.headers.get(column).cloned().unwrap_or_default()];
            table.rows.iter_mut().for_each(|row| row.cells = vec![row.cell(column).clone()]);
        }
        Ok(table)
    }

    fn read_text(&mut self, bytes: &[u8], key: Option<&str>) -> Result<(), Problem> {
        let decoded = decode(bytes, self.settings.encoding.as_deref())
            .map_err(|why| Problem::new(why).hint("save it as UTF-8, or set `encoding`"))?;
        let width = |delimiter: &u8| {
            let rows = delimited::rows(&decoded.text, *delimiter, SEARCHED_ROWS).unwrap_or_default();
            let header = find_header(&rows, &self.settings, key);
            (header.is_some(), rows.get(header.unwrap_or(0)).map(|row| (row.filled(), row.cells.len())))
        };
        let possible = delimited::DELIMITERS
            .into_iter()
            .filter(|&d| d != b',' || key.is_some() || self.settings.decimal_comma != Some(true));
        let likeliest = || possible.rev().max_by_key(width).unwrap_or(b',');
        let delimiter =
            self.settings.delimiter.or(delimited::declared(&decoded.text)).unwrap_or_else(likeliest);
        self.rows = delimited::rows(&decoded.text, delimiter, usize::MAX)?;
        delimited::check_quotes(&decoded.text, delimiter)?;
        (self.text, self.guessed_encoding, self.delimiter) = (decoded.text, decoded.guessed, Some(delimiter));
        Ok(())
    }

    fn read_workbook(&mut self, bytes: &[u8], key: Option<&str>) -> Result<(), Problem> {
        let mut sheets = workbook::sheets(bytes)?;
        let names = |sheets: &[(String, Vec<Row>)]| {
            sheets.iter().map(|(name, _)| format!("`{name}`")).collect::<Vec<_>>().join(", ")
        };
        let all = names(&sheets);
        match &self.settings.sheet {
            Some(wanted) => {
                sheets.retain(|(name, _)| name.trim().to_lowercase() == wanted.trim().to_lowercase())
            }
            None if sheets.len() > 1 => {
                sheets.retain(|(_, rows)| find_header(rows, &self.settings, key).is_some())
            }
            None => {}
        }
        if sheets.len() != 1 {
            let problem = match (&self.settings.sheet, sheets.len()) {
                (Some(wanted), _) => format!("there is no sheet `{wanted}`"),
                (None, 0) => format!("no sheet has the column `{}`", key.unwrap_or_default()),
                (None, _) => format!("the sheets {} could each be the table", names(&sheets)),
            };
            return Err(Problem::new(problem).hint(format!("set `sheet` to one of {all}")));
        }
        self.rows = sheets.swap_remove(0).1;
        let mut line = 1;
        for row in &self.rows {
            self.text += &"\n".repeat(row.number - std::mem::replace(&mut line, row.number));
            self.text += &row
                .cells
                .iter()
                .map(|cell| cell.text().replace(['\n', '\r'], " "))
                .collect::<Vec<_>>()
                .join(" | ");
        }
        Ok(())
    }

    fn no_such_column(&self, name: &str) -> Problem {
        let widest = self.rows.iter().take(SEARCHED_ROWS).min_by_key(|row| std::cmp::Reverse(row.filled()));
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
        let mut found: Vec<(u8, usize)> = self
            .headers
            .iter()
            .enumerate()
            .filter_map(|(at, header)| Some((matches_header(header, name)?, at)))
            .collect();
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
        let overflows = row.cells.iter().skip(self.headers.len()).any(|cell| *cell != Cell::Empty);
        if self.delimiter.is_none() || !overflows && row.cells.len() >= named {
            return Ok(());
        }
        let problem = Problem::new(format!(
            "the row has {} cells, but there are {} headings",
            row.cells.len(),
            self.headers.len()
        ))
        .in_row(row.number);
        Err(problem.hint(if overflows {
            "put quotes around a cell that holds the delimiter, such as \"1,200\""
        } else {
            "an empty cell still needs its delimiter"
        }))
    }
}
