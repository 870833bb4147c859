//! What a workbook holds, and the limits on it.

use std::ops::Range;

/// The most cells in one table, with the empty ones to their left.
pub const MAX_CELLS: usize = 20_000_000;
/// The most text in a workbook's cells. One shared text can be shown by every cell.
const MAX_TEXT: usize = 256 << 20;
const MAX_ROWS: u32 = 1 << 20;

/// Why a workbook cannot be read.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// It is damaged, locked, or no workbook.
    #[error("the workbook cannot be read: {0}")]
    Unreadable(String),
    /// It has more cells than [`MAX_CELLS`].
    #[error("the table has more than the limit of {MAX_CELLS} cells")]
    TooManyCells,
    /// It holds more than so many megabytes.
    #[error("the workbook unpacks to more than the limit of {0} MB")]
    TooLarge(u64),
}

impl Error {
    pub(crate) fn damaged(why: impl ToString) -> Self {
        Self::Unreadable(why.to_string())
    }

    pub(crate) fn cut_short() -> Self {
        Self::damaged("it is cut short")
    }
}

/// What to read of a workbook.
#[derive(Debug, Clone, Copy)]
pub struct Request<'a> {
    /// The one sheet to read, in any case. Without it, every sheet that is not hidden.
    pub sheet: Option<&'a str>,
    /// False to take each cell's stored value alone, and hidden sheets too.
    pub as_seen: bool,
}

impl Request<'_> {
    /// Whether a sheet is asked for.
    pub fn wants(&self, sheet: &Sheet) -> bool {
        let plain = |name: &str| name.trim().to_lowercase();
        self.sheet.map_or(!sheet.is_hidden || !self.as_seen, |name| plain(name) == plain(&sheet.name))
    }
}

/// A workbook's worksheets.
#[derive(Debug, Default)]
pub struct Workbook {
    /// In the order of their tabs.
    pub sheets: Vec<Sheet>,
    /// Whether it is of a kind whose formatting cannot be read: XLSB, or Excel 95.
    pub is_values_only: bool,
    /// Whether it is set to calculate neither by itself nor when it is saved.
    pub may_be_stale: bool,
}

/// One worksheet. Rows and columns are counted from 0.
#[derive(Debug, Default)]
pub struct Sheet {
    /// The name on its tab.
    pub name: String,
    /// Whether it has no tab.
    pub is_hidden: bool,
    /// Its cells that hold anything.
    pub blocks: Vec<Block>,
    /// The areas that show their first cell.
    pub merged: Vec<Area>,
    /// The rows that are hidden or filtered out.
    pub hidden_rows: Vec<Range<u32>>,
    /// The columns that are hidden.
    pub hidden_columns: Vec<Range<u32>>,
}

/// A rectangle of cells.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Area {
    /// Its rows.
    pub rows: Range<u32>,
    /// Its columns.
    pub columns: Range<u32>,
}

impl Area {
    pub(crate) fn cell(row: u32, column: u32) -> Self {
        Self::between((row, column), (row, column))
    }

    pub(crate) fn between((top, left): (u32, u32), (bottom, right): (u32, u32)) -> Self {
        Self { rows: top..bottom.saturating_add(1), columns: left..right.saturating_add(1) }
    }
}

/// Cells that are all the same. They are counted against the limits before any is copied.
#[derive(Debug)]
pub struct Block {
    /// Where they are.
    pub area: Area,
    /// What each holds.
    pub cell: Cell,
}

/// One cell.
#[derive(Debug, Clone, PartialEq)]
pub struct Cell {
    /// What it holds.
    pub value: Value,
    /// How it is shown.
    pub look: Look,
}

impl From<Value> for Cell {
    fn from(value: Value) -> Self {
        Self { value, look: Look::default() }
    }
}

/// What a cell holds.
#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    /// A finite number.
    Number(f64),
    /// Text, without any part that is struck out, and with raised digits raised. A date is written year first.
    Text(String),
    /// An error, such as `#REF!`.
    Error(String),
    /// A formula without a result.
    Uncalculated,
}

impl Value {
    pub(crate) fn number(value: f64) -> Self {
        if value.is_finite() { Self::Number(value) } else { Self::Error("#NUM!".into()) }
    }

    pub(crate) fn truth(value: bool, request: Request) -> Self {
        let text = value.to_string();
        Self::Text(if request.as_seen { text.to_uppercase() } else { text })
    }
}

/// How a cell is shown.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Look {
    /// A number as its format writes it.
    pub shown: Option<Box<str>>,
    /// How that differs from its value.
    pub scale: Scale,
    /// Whether all of it is struck out.
    pub is_struck: bool,
}

/// How a number that is shown relates to the one that is held.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Scale {
    /// They are the same, but for rounding.
    #[default]
    Same,
    /// 0.4 is shown as 40%.
    PerCent,
    /// 40 is shown as 40%: the sign is only text.
    PerCentSign,
    /// It is shown in thousands or millions.
    Thousands,
}

/// What is left of the limits.
pub(crate) struct Room {
    cells: usize,
    text: usize,
    /// The last block's first row, and the end of its columns.
    last: Option<(u32, u32)>,
}

impl Room {
    pub(crate) fn new() -> Self {
        Self { cells: MAX_CELLS, text: MAX_TEXT, last: None }
    }

    pub(crate) fn take_text(&mut self, bytes: usize) -> Result<(), Error> {
        self.text = self.text.checked_sub(bytes).ok_or(Error::TooLarge(MAX_TEXT as u64 >> 20))?;
        Ok(())
    }

    pub(crate) fn take_cells(&mut self, cells: usize) -> Result<(), Error> {
        self.cells = self.cells.checked_sub(cells).ok_or(Error::TooManyCells)?;
        Ok(())
    }

    /// Adds cells to a sheet, unless they are blank.
    pub(crate) fn put(&mut self, sheet: &mut Sheet, area: Area, cell: Cell) -> Result<(), Error> {
        let length = match &cell.value {
            Value::Text(text) if text.trim().is_empty() => return Ok(()),
            Value::Text(text) | Value::Error(text) => text.len(),
            Value::Number(_) | Value::Uncalculated => cell.look.shown.as_deref().map_or(0, str::len),
        };
        if area.rows.end > MAX_ROWS {
            return Err(Error::TooManyCells);
        }
        let counted = match self.last.replace((area.rows.start, area.columns.end)) {
            Some((row, end)) if row == area.rows.start && end <= area.columns.start => end,
            _ => 0,
        };
        self.take_cells(area.rows.len().saturating_mul((area.columns.end - counted) as usize))?;
        self.take_text(length.saturating_mul(area.rows.len()).saturating_mul(area.columns.len()))?;
        sheet.blocks.push(Block { area, cell });
        Ok(())
    }
}
