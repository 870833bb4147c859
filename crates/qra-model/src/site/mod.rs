//! A project as a whole.

pub(crate) mod amendment;
pub(crate) mod correction;
pub(crate) mod links;
mod members;
pub(crate) mod project;
pub(crate) mod read;
