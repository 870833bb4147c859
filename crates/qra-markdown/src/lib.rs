//! Markdown to the blocks of a document, which any layout can set.

mod block;
mod columns;
mod cross_reference;
mod parse;

pub use block::{Block, plain_text, visit_blocks};
pub use columns::fit_tables;
pub use cross_reference::{check_references, place_of};
pub use parse::{PART, escape, parse};
