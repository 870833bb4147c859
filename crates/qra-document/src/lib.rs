//! A document's data and pictures to a PDF, through typst.
//!
//! The layout receives its content as JSON, so that nobody's text is ever typst markup.

mod blame;
mod fonts;
mod manuscript;
mod material;
mod page_fill;
mod picture;
mod press;

pub use fonts::Fonts;
pub use manuscript::Manuscript;
pub use material::{Attached, Front, Material};
pub use picture::is_sound;
