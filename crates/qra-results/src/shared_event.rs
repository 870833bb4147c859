//! Hazards that strike many slopes at once.

use qra_risk::FnCurve;
use serde::Serialize;
use typed_builder::TypedBuilder;

/// What a portfolio's slopes share.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Shared {
    /// Each is one event for every slope that has it.
    pub hazards: Vec<SharedHazard>,
    /// The titles of the questions that have one answer in an event.
    pub questions: Vec<String>,
    /// Whether expected numbers of deaths were too many to add exactly, and were shared between their neighbours.
    pub is_rounded: bool,
    /// The curve that takes every failure as a separate event.
    pub separate_fn_curve: FnCurve,
}

/// One storm, or one earthquake.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct SharedHazard {
    /// Its id.
    pub id: String,
    /// Its name.
    pub title: String,
    /// The name of its load, if it has load ranges.
    pub load: Option<String>,
    /// Events a year.
    pub frequency: f64,
    /// How many slopes have it.
    pub slopes: usize,
    /// The titles of the models that do not.
    pub models_without: Vec<String>,
    /// On how many of those the model does not define failure, so that any path with a loss counts as one.
    pub undefined: usize,
    /// One for each load range, or one in all.
    pub sizes: Vec<EventSize>,
}

/// The events of one load range.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct EventSize {
    /// The name of the range.
    pub loads: Option<String>,
    /// Events a year.
    pub frequency: f64,
    /// The expected number of slopes that fail in one.
    pub failures: f64,
    /// The expected deaths in one.
    pub deaths: f64,
    /// Its part of the potential loss of life.
    pub pll: f64,
}
