//! A document's data and pictures to a PDF, through typst.
//!
//! The layout receives its content as JSON, so that nobody's text is ever typst markup.

mod fonts;
mod picture;
mod typeset;

pub use fonts::Fonts;
pub use picture::is_sound;
pub use typeset::{Manuscript, Material};
