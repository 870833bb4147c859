//! Format 1, declared once, as data. Files are checked against it, and the reference manual and the JSON schemas are
//! made from it.

mod criterion;
mod data;
mod decision;
mod distribution;
mod document;
mod hazard_model;
mod inventory;
mod logic;
mod portfolio;
mod project;
mod property;
mod quantity;
mod reference;
mod shape;
mod stability;
mod tree;
mod version;

pub use criterion::CRITERION;
pub use data::ANY_TABLE;
pub use decision::MAX_SAMPLES;
pub use document::STYLE_FILE;
pub use portfolio::PORTFOLIO_FILE;
pub use project::PROJECT_FILE;
pub use property::MATRIX;
pub use reference::{FileKind, format_reference, json_schema};
pub use shape::{Key, Kind, Shape};
pub use version::FORMAT;
