//! A compiled project, and its values in one state of the site.
//!
//! A [`Model`] is one graph of expressions that runs from the inputs to the totals, with a list of checks on
//! its values. `qra-compile` makes it. A [`State`] gives every node a value, and an [`Evaluation`] reads
//! those of one [`Variant`]: the site as it is, or with one option.

#![expect(missing_docs, reason = "most fields are a node for the quantity that they are named after")]

mod check;
mod evaluation;
mod hazard;
mod logic;
mod means;
mod model;
mod option;
mod range;
mod review;
mod stability;
mod state;
mod toll;
mod validation;

pub use check::{Check, Occasion, Rule};
pub use evaluation::Evaluation;
pub use hazard::{
    Answer, Assumption, Bounds, CompiledHazard, Damage, Exposure, Guard, Membership, ModePath, Scenario, Step,
};
pub use logic::{BasicEvent, Cause, Literal, Solved, SolvedLogic};
pub use means::Means;
pub use model::{
    CaseLoad, ColumnTotal, CompiledCurve, CompiledFlood, Draw, Estimates, Evidence, FloodRow, Input,
    LimitStateCase, MedianLoad, Model, StabilityCase, Stated, Use, short_name,
};
pub use option::{Capital, CompiledOption, Cost, Impact, Variant};
pub use range::{Graded, IntegratedRange};
pub use stability::SlopeRead;
pub use state::State;
pub use toll::{Building, Count, Exposed, Losses, Struck, Toll};
