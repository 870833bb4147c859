//! Shares of the risk.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use serde::Serialize;
use typed_builder::TypedBuilder;

/// A part of the risk.
#[derive(Debug, Clone, Copy, Default, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Contribution {
    /// Its potential loss of life.
    pub pll: f64,
    /// Its share of the total; 0 if there is no risk.
    pub share: f64,
}

impl Contribution {
    /// A potential loss of life, out of a total.
    pub fn new(pll: f64, total: f64) -> Self {
        Self { pll, share: if total > 0.0 { pll / total } else { 0.0 } }
    }
}

/// The risk to one group.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Group {
    /// Its name.
    pub title: String,
    /// The key of its number of people in [`Results::inputs`].
    pub people: String,
    /// The key of its presence, if it has one.
    pub presence: Option<String>,
    /// The key of the presence of its most exposed person.
    pub most_exposed: Option<String>,
    /// The key of its property's value.
    pub value: Option<String>,
    /// The number of its people, unless that differs by path.
    pub headcount: Option<f64>,
    /// Its own limit on individual risk.
    pub limit: Option<f64>,
    /// The id under which it is written.
    pub family: String,
    /// Whether at most one of its family is hit in an event.
    pub is_exclusive: bool,
    /// The table that it is a row of.
    pub table: Option<String>,
    /// East and north.
    pub location: Option<(f64, f64)>,
    /// Its geometry, if it is a feature of a GIS layer.
    #[serde(skip)]
    pub shape: Option<qra_gis::Shape>,
    /// The expected loss from damage to its property.
    pub economic_loss: f64,
    /// Its part of the risk.
    #[serde(flatten)]
    pub risk: Contribution,
}

/// The risk by the answer to one question, over every tree that asks it.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Answers {
    /// The question.
    pub title: String,
    /// Each answer's part of the risk.
    pub answers: IndexMap<String, Contribution>,
}

/// The risk under one condition.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Breakdown {
    /// Its name.
    pub title: String,
    /// The condition.
    pub when: String,
    /// How often it comes about.
    pub frequency: f64,
    /// Its part of the risk.
    #[serde(flatten)]
    pub risk: Contribution,
    /// Its potential loss of life from each hazard.
    pub hazards: BTreeMap<String, f64>,
}
