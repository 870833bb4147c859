//! CSV files, workbooks and GIS layers as people save them. A cell is read rightly or refused, never guessed at.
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
mod date_column;
mod delimited;
mod encoding;
mod geometry;
mod heading_row;
mod layer;
mod open;
mod row;
mod settings;
mod sift;
mod spaced;
mod table;
mod text_file;
mod workbook;

pub use account::{Account, ColumnUse, PassedOver, Reason, list_of_rows};
pub use column::NumberColumn;
pub use coordinate::Axis;
pub use encoding::{Decoded, decode, decode_by};
pub use geometry::Geometry;
pub use qra_notation::{Rules, matches_header, parse_date, parse_number, unit_of};
pub use row::{Cell, Problem, Row, composed};
pub use settings::{Layout, RowChoice, Settings};
pub use sift::Body;
pub use table::Table;

/// The most cells in one table.
pub const MAX_CELLS: usize = qra_spreadsheet::MAX_CELLS;
