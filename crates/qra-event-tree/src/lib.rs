//! Event trees: a list of questions, and the scenarios that their answers give.
//!
//! ```
//! use qra_event_tree::{Branch, EventTree};
//! use qra_stats::Probability;
//!
//! // Does the debris reach the house? If so, is anyone at home?
//! let (reach, home) = (Probability::new(0.2)?, Probability::new(0.75)?);
//! let yes_or_no = |p: Probability| vec![Branch::new("yes", p), Branch::new("no", p.complement())];
//! let tree = EventTree::grow(2, 100, |question, path| match question {
//!     0 => yes_or_no(reach),
//!     _ if path[0].answer == "yes" => yes_or_no(home),
//!     _ => vec![Branch::new("not asked", Probability::ONE)],
//! })?;
//!
//! let scenarios = tree.probabilities();
//! assert_eq!(scenarios.len(), 3);
//! assert!((scenarios[0].get() / 0.15 - 1.0).abs() < 1e-12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod failure_modes;
mod tree;
mod verbal;

pub use tree::{Branch, EventTree, TooManyScenarios};
pub use verbal::{RECLAMATION_PROBABILITIES, VERBAL_PROBABILITIES};
