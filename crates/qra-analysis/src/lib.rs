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
mod calculation;
mod check;
mod compile;
mod library;
mod model;
mod portfolio;
pub mod results;
mod site;
mod state;
mod submission;
mod toll;
mod uncertainty;

pub use assess::LISTED_CUT_SETS;
pub use compile::functions;
pub use model::Model;
pub use portfolio::assess_portfolio;
pub use results::Results;
pub use submission::submission_gaps;
pub use uncertainty::Progress;

use qra_model::{Diagnostics, Project};

/// The results of a project, or all its errors.
pub fn assess(project: &Project) -> Result<Results, Diagnostics> {
    Model::compile(project).assess(&|_, _| {})
}
