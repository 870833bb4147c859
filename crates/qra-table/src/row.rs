//! The cells and rows of a table, and what can be wrong with them.

use std::borrow::Cow;

use crate::MAX_CELLS;

/// Why a file or a cell cannot be read.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Problem {
    /// What is wrong.
    pub message: String,
    /// The line of a text file, or the row of a sheet.
    pub row: Option<usize>,
    /// What settles it.
    pub hint: Option<String>,
}

impl Problem {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), row: None, hint: None }
    }

    pub(crate) fn in_row(self, row: usize) -> Self {
        Self { row: Some(row), ..self }
    }

    pub(crate) fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub(crate) fn too_large() -> Self {
        Self::new(format!("the table has more than the limit of {MAX_CELLS} cells"))
    }
}

/// One cell.
#[derive(Debug, Clone, PartialEq)]
pub enum Cell {
    /// Nothing, or only spaces.
    Empty,
    /// Text, without the spaces around it. A workbook's dates are written year first.
    Text(String),
    /// A workbook's number.
    Number(f64),
    /// A workbook's error, such as `#REF!`.
    Error(String),
}

impl Cell {
    pub(crate) fn from_text(text: &str) -> Self {
        match text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}')) {
            "" => Self::Empty,
            text => Self::Text(text.to_owned()),
        }
    }

    /// The cell as text.
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Empty => "".into(),
            Self::Text(text) | Self::Error(text) => text.into(),
            Self::Number(value) => value.to_string().into(),
        }
    }

    /// Whether it is empty, or says that there is no value.
    pub fn is_missing(&self) -> bool {
        let says_so = |text: &str| {
            ["-", "--", "–", "—", "n/a", "na", "n.a.", "null"]
                .iter()
                .any(|word| text.eq_ignore_ascii_case(word))
        };
        matches!(self, Self::Empty) || matches!(self, Self::Text(text) if says_so(text))
    }
}

/// One row that has anything in it.
#[derive(Debug, Clone, PartialEq)]
pub struct Row {
    /// Its line in a text file, or its row in a sheet, from 1.
    pub number: usize,
    pub(crate) cells: Vec<Cell>,
}

impl Row {
    /// The cell in a column.
    pub fn cell(&self, column: usize) -> &Cell {
        self.cells.get(column).unwrap_or(&Cell::Empty)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.filled() == 0
    }

    pub(crate) fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| **cell != Cell::Empty).count()
    }
}
