//! A file to checked values, each with its place.
//!
//! The format is declared once, as data, in `keys`. A [`Reader`] parses a file to a tree of [`Item`]s and
//! checks that against the declaration. The reference manual and the JSON schemas are made from the same
//! data.

mod check;
mod date;
mod distribution;
mod formula;
mod item;
mod keys;
mod quantity;
mod reader;
mod reference;
mod series;
mod shape;
mod table;

pub use date::Date;
pub use distribution::{Distribution, or_distribution};
pub use formula::Formula;
pub use item::{Item, Value};
pub use keys::criterion::CRITERION;
pub use keys::decision::MAX_SAMPLES;
pub use keys::document::STYLE_FILE;
pub use keys::portfolio::PORTFOLIO_FILE;
pub use keys::project::PROJECT_FILE;
pub use keys::property::MATRIX;
pub use keys::version::FORMAT;
pub use quantity::Quantity;
pub use reader::{Manner, Reader};
pub use reference::{FileKind, format_reference, json_schema};
pub use series::{CurveShape, Points};
pub use shape::Shape;
pub use table::{OpenTable, written};
