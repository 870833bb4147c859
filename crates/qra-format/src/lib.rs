//! A file to checked values, each with its place.
//!
//! A [`Reader`] parses a file to a tree of [`Item`]s, and checks that against the declaration in `qra-keys`.

mod check;
mod date;
mod distribution;
mod formula;
mod item;
mod quantity;
mod reader;
mod series;
mod table;

pub use date::Date;
pub use distribution::{Distribution, or_distribution};
pub use formula::Formula;
pub use item::{Item, Value};
pub use qra_keys::{CRITERION, MATRIX, MAX_SAMPLES, PORTFOLIO_FILE, PROJECT_FILE, STYLE_FILE};
pub use quantity::Quantity;
pub use reader::{Manner, Reader};
pub use series::{CurveShape, Points};
pub use table::{OpenTable, written};
