//! CSV files and workbooks as people save them. A cell is read rightly or refused; it is never guessed at.
//!
//! [`Table::open`] finds the sheet, the delimiter and the headings. [`Table::sift`] sets aside the rows that are
//! not data, once it is told what the columns are for. Columns are then read as numbers, dates or text, and
//! [`Table::account`] says what was done.
//!
//! ```
//! use qra_table::{Settings, Table};
//!
//! let saved = "Rock cuts, 2026;\r\n\r\nSlope ID;Falls (per year)\r\nC1;0,25\r\nC2;n/a\r\n";
//! let table = Table::read(saved.as_bytes(), &Settings::default(), Some("slope_id"))?;
//! let falls = table.numbers(&[(table.column("falls")?, None)]).remove(0);
//! assert_eq!(falls, [Ok(Some(0.25)), Ok(None)]);
//! # Ok::<(), qra_table::Problem>(())
//! ```

mod account;
mod across;
mod code_page;
mod column;
mod coordinate;
mod date;
mod date_column;
mod delimited;
mod encoding;
mod header;
mod heading_row;
mod no_data;
mod number;
mod open;
mod row;
mod rules;
mod settings;
mod sift;
mod spaced;
mod table;
mod workbook;

pub use account::{Account, ColumnUse, PassedOver, Reason, list_of_rows};
pub use column::NumberColumn;
pub use coordinate::Axis;
pub use date::parse_date;
pub use encoding::{Decoded, decode, decode_by};
pub use header::{matches_header, unit_of};
pub use number::parse_number;
pub use row::{Cell, Problem, Row, composed};
pub use rules::Rules;
pub use settings::{Layout, RowChoice, Settings};
pub use sift::Body;
pub use table::Table;

/// The most cells in one table.
pub const MAX_CELLS: usize = qra_spreadsheet::MAX_CELLS;
