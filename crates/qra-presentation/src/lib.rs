//! All that a project says of its report and not of its site: document control, the engineer's own sections
//! and the firm's look. It is apart from the model, so that a report needs no model.

mod document;
mod house_style;
mod picture;

pub use document::{Appendix, Chapter, Confirmation, Control, Document, Revision, read_document};
pub use house_style::HouseStyle;
pub use picture::Picture;
