//! The cells and rows of a table, and what can be wrong with them.

use std::borrow::Cow;

use qra_notation::{Readings, Rules, parse_number, text_readings};
use qra_spreadsheet::{Error, Look};
use unicode_normalization::{UnicodeNormalization, is_nfc};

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
        Error::TooManyCells.into()
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        let problem = Self::new(error.to_string());
        match error {
            Error::Unreadable(_) => problem.hint("save it again as .xlsx without a password, or as CSV"),
            Error::TooManyCells | Error::TooLarge(_) => problem,
        }
    }
}

/// The text with each accent joined to its letter, so that words which look the same are the same.
pub fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) { text.into() } else { text.nfc().collect::<String>().into() }
}

/// What a spreadsheet writes to CSV for a cell that has no value to show.
fn is_error_text(text: &str) -> bool {
    const ERRORS: [&str; 15] = [
        "#N/A",
        "#REF!",
        "#VALUE!",
        "#DIV/0!",
        "#NAME?",
        "#NUM!",
        "#NULL!",
        "#SPILL!",
        "#CALC!",
        "#NV",
        "#BEZUG!",
        "#WERT!",
        "#VALEUR!",
        "#¡REF!",
        "#¡VALOR!",
    ];
    text.starts_with('#') && ERRORS.contains(&text)
        || text.strip_prefix("Err:").is_some_and(|code| code.len() == 3 && code.parse::<u16>().is_ok())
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

    /// The same whatever kind of file it came from.
    pub(crate) fn normalised(self) -> Self {
        let Self::Text(text) = self else { return self };
        // Programs write `="007"` to make Excel keep the zeros.
        let literal = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
        match (literal.filter(|literal| !literal.contains('"')), composed(&text)) {
            (Some(literal), _) => Self::from_text(&composed(literal)),
            (None, Cow::Owned(composed)) => Self::Text(composed),
            _ if is_error_text(&text) => Self::Error(text),
            _ => Self::Text(text),
        }
    }

    /// Whether it is a number, a date or a bound, or a near miss at one.
    pub(crate) fn starts_like_a_number(&self) -> bool {
        let Self::Text(text) = self else { return matches!(self, Self::Number(_)) };
        let has_only = |letters: &str| text.chars().all(|c| !c.is_alphabetic() || letters.contains(c));
        text.trim_start_matches(['+', '-', '−', '.', ',', '<', '>', '~', ' '])
            .starts_with(|c: char| c.is_ascii_digit())
            && (has_only("eE") || has_only("dDxXin") && parse_number(text).is_some())
    }

    pub(crate) fn readings(&self, rules: Rules) -> Readings {
        match self {
            Self::Number(value) => [Some(*value); 2],
            Self::Text(text) => text_readings(text, rules),
            Self::Empty | Self::Error(_) => [None; 2],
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

    /// Whether it is empty, or says that there is no number. In a column of text, `NA` is a text like any other.
    pub fn is_missing(&self) -> bool {
        const WORDS: [&str; 12] = [
            "nan", "-nan", "nat", "<null>", "<na>", "(null)", "\\n", "nodata", "no data", "missing", ".",
            "..",
        ];
        let is_filler = |text: &str| ['*', '-'].iter().any(|&mark| text.chars().all(|c| c == mark));
        self.was_missing() || matches!(self, Self::Text(text) if is_one_of(text, &WORDS) || is_filler(text))
    }

    /// The same by the earlier rules.
    pub(crate) fn was_missing(&self) -> bool {
        const WORDS: [&str; 8] = ["-", "--", "–", "—", "n/a", "na", "n.a.", "null"];
        matches!(self, Self::Empty) || matches!(self, Self::Text(text) if is_one_of(text, &WORDS))
    }
}

fn is_one_of(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// One row that has anything in it.
#[derive(Debug, Clone, PartialEq)]
pub struct Row {
    /// Its line in a text file, or its row in a sheet, from 1.
    pub number: usize,
    pub(crate) cells: Vec<Cell>,
    /// For a workbook, by column, as far as the last cell that is not plain.
    pub(crate) looks: Vec<Look>,
    pub(crate) is_hidden: bool,
    /// Why it may be no data, if that is likely but not sure.
    pub(crate) doubt: Option<Box<str>>,
}

impl Row {
    pub(crate) fn new(number: usize, cells: Vec<Cell>) -> Self {
        Self { number, cells, looks: Vec::new(), is_hidden: false, doubt: None }
    }

    /// The cell in a column.
    pub fn cell(&self, column: usize) -> &Cell {
        self.cells.get(column).unwrap_or(&Cell::Empty)
    }

    /// A cell as its author sees it: a workbook's number is written in its format.
    pub fn text(&self, column: usize) -> Cow<'_, str> {
        let shown = self.look(column).and_then(|look| look.shown.as_deref());
        shown.filter(|shown| !shown.is_empty()).map_or_else(|| self.cell(column).text(), Cow::from)
    }

    pub(crate) fn look(&self, column: usize) -> Option<&Look> {
        self.looks.get(column)
    }

    pub(crate) fn is_struck(&self, column: usize) -> bool {
        self.look(column).is_some_and(|look| look.is_struck)
    }

    pub(crate) fn set(&mut self, column: usize, cell: Cell, look: Look) {
        self.cells.resize(self.cells.len().max(column + 1), Cell::Empty);
        self.cells[column] = cell;
        if look != Look::default() || column < self.looks.len() {
            self.looks.resize(self.looks.len().max(column + 1), Look::default());
            self.looks[column] = look;
        }
    }

    pub(crate) fn filled_columns(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.cells.len()).filter(|&at| self.cells[at] != Cell::Empty)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.filled() == 0
    }

    pub(crate) fn filled(&self) -> usize {
        self.filled_columns().count()
    }

    /// How many of its cells start like a number.
    pub(crate) fn numeric(&self) -> usize {
        self.cells.iter().filter(|cell| cell.starts_like_a_number()).count()
    }

    /// Its first words, to quote.
    pub(crate) fn opening(&self) -> String {
        const LONGEST: usize = 50;
        let text = self.filled_columns().next().map(|at| self.text(at)).unwrap_or_default();
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        text.char_indices().nth(LONGEST).map_or_else(|| text.clone(), |(cut, _)| format!("{}…", &text[..cut]))
    }
}
