//! All that a project says of its report and not of its site: document control, the engineer's own sections
//! and the firm's look. It is apart from the model, so that a report needs no model.

mod document;
mod house_style;

pub use document::{Chapter, Control, Document, Revision, read_document};
pub use house_style::{HouseStyle, Picture};
