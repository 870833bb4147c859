//! A stability analysis as a function of a project's inputs.
//!
//! A [`Solver`] gives what is found for one set of values, once. A load range asks for hundreds of loads, and the
//! sampling for thousands of values of each uncertain input. So a [`Response`] solves a few, and interpolates.

#![expect(missing_docs, reason = "what is public is for the crates that compile and assess a project")]

mod lattice;
mod loads;
mod once;
mod readings;
mod response;
mod solver;

pub use readings::{Measure, Query};
pub use response::{Reading, Response, Stage};
pub use solver::{Chances, Factors, Solver};
