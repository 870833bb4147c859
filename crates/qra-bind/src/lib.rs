//! Expressions to the nodes of a graph. Names are bound here, so this is where unknown names and cycles are found.

#![expect(missing_docs, reason = "what is public is for qra-compile alone")]

mod binder;
mod builtin;
mod cell;
mod context;
mod correlation;
mod curve;
mod expression;
mod features;
mod flood;
mod input;
mod keys;
mod limit_state;
mod load;
mod logic;
mod parameter;
mod path;
mod response;
mod stability;

pub use binder::{Binder, Integrating};
pub use context::{Context, Definition, PathView, Range, Scope};
pub use expression::Want;
pub use keys::CheckKey;
