//! Exact fault-tree analysis.
//!
//! A tree is simplified, split into independent modules, and each module becomes a binary decision diagram.
//! The [`Diagram`] does not depend on the probabilities, so it can be evaluated for many sets of them. A tree that
//! is too large has bounds: see [`Solution`].
//!
//! ```
//! use qra_fault_tree::{Connective, Diagram, Gate, Input, NODE_LIMIT};
//! use qra_stats::Probability;
//!
//! // The slope saturates if it rains hard and at least two of three drains are blocked.
//! let gates = [
//!     Gate::new(Connective::And, [Input::Event(0), Input::Gate(1)]),
//!     Gate::new(Connective::AtLeast(2), [1, 2, 3].map(Input::Event)),
//! ];
//! let (rain, blocked) = (Probability::new(0.5)?, Probability::new(0.1)?);
//! let diagram = Diagram::new(&gates, 0, NODE_LIMIT)?;
//!
//! let top = diagram.probability(|event| if event == 0 { rain } else { blocked });
//! assert!((top.get() / 0.014 - 1.0).abs() < 1e-12);
//! assert_eq!(diagram.cut_sets(NODE_LIMIT)?.count(), 3.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bdd;
mod bounds;
mod ccf_group;
mod circuit;
mod construction;
mod cut_sets;
mod diagram;
mod gate;
mod importance;
mod modules;
mod node_table;
mod part;
mod solution;
mod variable_order;
mod zbdd;

pub use ccf_group::{CcfModel, MAX_CCF_MEMBERS};
pub use cut_sets::{CutSet, CutSets};
pub use diagram::Diagram;
pub use gate::{Connective, Error, Gate, Input, inputs_first};
pub use importance::Importance;
pub use solution::Solution;
pub use variable_order::Orders;

/// The most diagram nodes that a solution may hold at once. It keeps memory under 2 GB.
pub const NODE_LIMIT: usize = 30_000_000;

/// Time is bounded as well as memory: this many steps for each node of the limit.
const STEPS_PER_NODE: u64 = 8;

/// Runs an operation that recurses once for each of `depth` variables, on a stack that is large enough.
fn with_stack<T>(depth: usize, operation: impl FnOnce() -> T) -> T {
    let bytes = (64 << 10) + depth * if cfg!(debug_assertions) { 2048 } else { 512 };
    stacker::maybe_grow(bytes, bytes, operation)
}
