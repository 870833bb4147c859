//! Project to graph: each tree is written out as its scenarios, and those are summed for the site and each option.

mod collapse;
mod compiler;
mod exposure;
mod joint;
mod linked_branch;
mod listed_branch;
mod load;
mod option;
mod project;
mod scenario;
mod section;
mod tree;
mod ungrouped;
mod unreached;
mod within_range;

pub use project::compile;
