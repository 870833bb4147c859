//! A project as a whole.

pub(crate) mod amendment;
pub(crate) mod correction;
mod links;
mod members;
pub(crate) mod project;
mod read;
