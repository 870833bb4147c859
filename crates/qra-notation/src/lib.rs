//! Numbers, dates, units and labels as people write them. Each function reads one text, and knows nothing of
//! the table that it stands in.

mod date;
mod header;
mod label;
pub mod no_data;
mod number;
mod rules;

pub use date::{month_named, parse_date, spelled_out, with_century};
pub use header::{as_unit, has_word, matches_header, says_magnitude, says_return_period, unit_of};
pub use label::{Kind, Label, announces_note, is_like_a_note, shape};
pub use number::{Readings, parse_number, text_readings};
pub use rules::Rules;
