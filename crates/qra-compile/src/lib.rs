//! Project to graph. Names are bound here, so this is where unknown names and cycles are found.

mod builtin;
mod cell;
mod collapse;
mod compiler;
mod context;
mod curve;
mod exposure;
mod expression;
mod flood;
mod input;
mod keys;
mod limit_state;
mod linked_branch;
mod load;
mod logic;
mod option;
mod parameter;
mod path;
mod project;
mod scenario;
mod section;
mod tree;
mod within_range;

pub use project::compile;
