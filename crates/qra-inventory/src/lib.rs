//! The tables of a project: rows that each become a hazard or a group, and columns that are names in expressions.
//!
//! A value for each pair of rows of two tables is one [`Column`] of the first, whether its file is wide or long.

mod inventory;
mod locations;
mod map;
mod numbers;
mod pairs;
mod read;
mod rows;
mod texts;
mod units;

pub use inventory::{Column, Coordinates, Inventory, Row};
pub use locations::read_locations;
pub use map::{Map, read_background};
pub use read::read_inventories;
pub use rows::one_or_more;
pub use texts::plain_text;
pub use units::unit_warning;
