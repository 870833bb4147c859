//! How a report is controlled and how it looks.

pub(crate) mod document;
pub(crate) mod house_style;
