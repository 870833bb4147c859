//! CSV files and workbooks as people save them. A cell is read rightly or refused; it is never guessed at.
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

mod date;
mod delimited;
mod encoding;
mod header;
mod number;
mod row;
mod table;
mod workbook;

pub use date::parse_date;
pub use encoding::{Decoded, decode};
pub use header::{matches_header, unit_of};
pub use row::{Cell, Problem, Row};
pub use table::{Settings, Table};

/// The most cells in one table.
pub const MAX_CELLS: usize = 20_000_000;
