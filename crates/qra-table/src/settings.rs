//! What a user, or the reader of one kind of table, says of a file.

use std::collections::BTreeMap;
use std::fmt;

use qra_notation::Rules;

use crate::row::{Row, composed};

/// What settles a file that could be read in more than one way.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The workbook's sheet.
    pub sheet: Option<String>,
    /// The text's encoding, such as `big5`.
    pub encoding: Option<String>,
    /// What stands between cells. A space stands for any run of spaces and tabs.
    pub delimiter: Option<u8>,
    /// The number of the heading row.
    pub header_row: Option<usize>,
    /// Whether decimals follow a comma.
    pub decimal_comma: Option<bool>,
    /// The number that a text such as `<1` stands for.
    pub replace: BTreeMap<String, f64>,
    /// Texts and numbers that stand for no value.
    pub missing: Vec<String>,
    /// Marks before or after a number that do not change it, such as `*` for an estimate.
    pub marks: Vec<String>,
    /// Rows that are not data.
    pub skip_rows: Vec<RowChoice>,
    /// Rows that are data, whatever they look like.
    pub keep_rows: Vec<RowChoice>,
    /// Whether to pass over hidden rows. Unless it is said, they are read with a warning.
    pub skip_hidden: Option<bool>,
    /// For some headings, what a row must have under each to be read.
    pub only: BTreeMap<String, String>,
    /// Whose rules to read by.
    pub rules: Rules,
}

/// How the headings are found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout<'a> {
    /// One of them matches this name.
    Named(&'a str),
    /// There is one column of numbers, and any text above it.
    Single,
    /// They are the first full row, unless that holds numbers. Then there are none.
    Unnamed,
    /// They hold numbers, such as `poe-0.1`.
    Across,
}

/// Some rows, by their numbers or their label.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum RowChoice {
    /// From one row to another.
    Numbers(std::ops::RangeInclusive<usize>),
    /// Those that have a cell with this text.
    Label(String),
}

impl From<&str> for RowChoice {
    /// `7`, `7-9`, `7-` for all from there, or else a label.
    fn from(text: &str) -> Self {
        let (first, last) = text.split_once(['-', '–']).unwrap_or((text, text));
        let last = if last.trim().is_empty() { Ok(usize::MAX) } else { last.trim().parse() };
        match (first.trim().parse(), last) {
            (Ok(first), Ok(last)) if first <= last => Self::Numbers(first..=last),
            _ => Self::Label(composed(text.trim()).into_owned()),
        }
    }
}

impl fmt::Display for RowChoice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Numbers(rows) if rows.start() == rows.end() => write!(f, "{}", rows.start()),
            Self::Numbers(rows) if *rows.end() == usize::MAX => write!(f, "{}-", rows.start()),
            Self::Numbers(rows) => write!(f, "{}-{}", rows.start(), rows.end()),
            Self::Label(label) => f.write_str(label),
        }
    }
}

impl RowChoice {
    pub(crate) fn takes(&self, row: &Row) -> bool {
        match self {
            Self::Numbers(rows) => rows.contains(&row.number),
            Self::Label(label) => row.filled_columns().any(|at| row.text(at) == **label),
        }
    }
}
