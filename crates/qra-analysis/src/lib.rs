//! Model to results.
//!
//! A project is compiled once into a [`Model`]: one graph of expressions that runs from the inputs to the
//! totals, and a list of checks on its values. Evaluating the graph gives [`Results`].
//!
//! ```
//! let project = qra_model::Project::parse(r#"
//!     format = 1
//!     project = { title = "Hut below a cliff", date = 2026-12-20 }
//!     groups.sleepers = { people = 4, presence = 0.5 }
//!     hazards.fall = { frequency = 1e-3, tree = "hut" }
//!     trees.hut.outcomes = [{ lethality = { sleepers = 0.1 } }]
//! "#)?;
//! let results = qra_analysis::assess(&project)?;
//! assert!((results.pll / 2e-4 - 1.0).abs() < 1e-12);
//! # Ok::<(), qra_model::Diagnostics>(())
//! ```

mod assess;
mod model;
mod setback;
mod shared_event;
mod site;
mod slope;
mod submission;

pub use assess::logic::LISTED_CUT_SETS;
pub use model::Model;
pub use qra_functions::language::functions;
pub use qra_results as results;
pub use qra_results::Results;
pub use qra_uncertainty::Progress;
pub use slope::assess_portfolio;
pub use submission::{confirmation_gaps, portfolio_gaps, submission_gaps};

use qra_model::{Diagnostics, Project};

/// The results of a project, or all its errors.
pub fn assess(project: &Project) -> Result<Results, Diagnostics> {
    Model::compile(project).assess(&|_, _| {})
}
