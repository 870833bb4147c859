//! Markdown to the blocks of a document, which any layout can set.

mod block;
mod columns;
mod cross_reference;
mod escape;
mod inline;
mod numbers;
mod parse;
mod reader;

pub use block::{
    Align, BREAK_HERE, Block, Emphasis, Orientation, Placing, Table, Text, close_up_headings,
    inline_footnotes, is_current_layout, plain_text, visit_blocks, visit_texts,
};
pub use columns::{TEXT_WIDTH, TURNED_WIDTH, drop_empty_columns, fit_tables};
pub use cross_reference::{check_references, place_of};
pub use escape::{escape, printable};
pub use numbers::{even_out_numbers, read_number};
pub use parse::{PART, Parsed, parse, parse_in_full};
pub use reader::Doubt;
