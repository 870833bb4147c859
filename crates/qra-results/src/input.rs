//! The inputs as they were given, so that a checker can follow each number back.

use indexmap::IndexMap;
use serde::Serialize;
use typed_builder::TypedBuilder;

use crate::derivation::Spread;

/// One number that the engineer gave.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Input {
    /// Its value; none if that differs from path to path, or if no path uses it.
    pub value: Option<f64>,
    /// Its expression, unless it is a plain number.
    pub expression: Option<String>,
    /// What it is.
    pub label: Option<String>,
    /// Its unit.
    pub unit: Option<String>,
    /// Where it comes from.
    pub source: Option<String>,
    /// Its distribution, if it is uncertain.
    pub distribution: Option<Spread>,
    /// Whether any result rests on it.
    pub used: bool,
}

/// An event tree.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Tree {
    /// Its name.
    pub title: String,
    /// If it starts with load ranges: the id of their curve, and the lowest load.
    pub loads: Option<(String, f64)>,
    /// Whether those ranges are read at their median loads, in place of being integrated.
    pub at_median: bool,
    /// The paths that are failures, if it says.
    pub failure: Option<String>,
    /// The key of the deaths that its event would cause anyway.
    pub fatalities_without_failure: Option<String>,
    /// In the order asked.
    pub questions: Vec<Question>,
    /// In the order tried.
    pub outcomes: Vec<Outcome>,
}

/// One question.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Question {
    /// Its name in expressions.
    pub id: String,
    /// Its name in words.
    pub title: String,
    /// The paths on which it is asked.
    pub when: Option<String>,
    /// In the order tried.
    pub cases: Vec<Case>,
}

/// One set of branches.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Case {
    /// The paths on which it applies.
    pub when: Option<String>,
    /// The key of each answer's probability among the inputs.
    pub branches: IndexMap<String, String>,
    /// The key under which they are given, such as `branches` or `modes`.
    pub form: &'static str,
    /// The fault tree that these branches are, if they are one.
    pub fault_tree: Option<String>,
    /// Where the probabilities come from.
    pub source: Option<String>,
}

/// One outcome.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Outcome {
    /// The key of each group's chance of being hit, where it has one.
    pub hit: IndexMap<String, String>,
    /// The key of the damage to each group's property.
    pub damage: IndexMap<String, String>,
    /// Its name.
    pub title: Option<String>,
    /// The paths that it ends.
    pub when: Option<String>,
    /// The key of each group's lethality among the inputs.
    pub lethality: IndexMap<String, String>,
    /// The key of the area that collapses on each group.
    pub collapse: IndexMap<String, String>,
    /// The key of the deaths outside any group.
    pub fatalities: Option<String>,
    /// The key of those that the load would cause anyway.
    pub fatalities_without_failure: Option<String>,
    /// The key of the loss in money.
    pub economic_loss: Option<String>,
    /// Where the numbers come from.
    pub source: Option<String>,
}
