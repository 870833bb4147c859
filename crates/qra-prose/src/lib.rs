//! Results to what a report says. Nothing is computed here.
//!
//! `qra-view` makes the choices: which option is best, which row governs. minijinja then fills the templates,
//! which are Markdown and hold the words, and escapes every value that it prints.

mod edition;
mod families;
mod figures;
mod fill;
mod filters;
mod lent;
mod outdated;
mod own;
mod scenarios;
mod subject;
mod templates;
mod write;

pub use edition::{Edition, FirstUse, TableLine};
pub use own::Placed;
pub use subject::{Subject, WorkedEquation};
pub use templates::Templates;
pub use write::{Prose, write};
