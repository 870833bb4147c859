//! The stability of a section. Points are `[x, y]`, and forces are on a unit length of the slope.

use indexmap::IndexMap;
use serde::Serialize;
use typed_builder::TypedBuilder;

use crate::derivation::Spread;
use crate::ground::{GroundModel, Slice};

/// One analysis. Its own keys are those of its governing case.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Stability {
    /// Its name.
    pub title: String,
    /// Where it comes from.
    pub source: Option<String>,
    /// `bishop`, `janbu`, `spencer` or `morgenstern_price`.
    pub method: &'static str,
    /// `circular`, `general` or `given`.
    pub search: &'static str,
    /// `si` or `us`.
    pub units: &'static str,
    /// The id of the hazard curve whose load it reads.
    pub curve: Option<String>,
    /// Whether any risk rests on it.
    pub used: bool,
    /// Whether its probability is read too, and not only a factor or a volume.
    pub probability_used: bool,
    /// The case of the site as it is that fails most often, or else that has the lowest factor.
    #[serde(flatten)]
    pub governing: StabilityCase,
    /// Every case: the site as it is, then each option that changes it.
    pub cases: Vec<StabilityCase>,
    /// In the order of the layers, as they are in the governing case.
    pub soils: IndexMap<String, Soil>,
    /// The governing case, then the same with each option that changes it.
    pub details: Vec<StabilityDetail>,
}

/// An analysis with one set of values. The inputs have their point estimates.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct StabilityCase {
    /// The id of the option that is in place.
    pub option: Option<String>,
    /// The id of the hazard, if it has values of its own.
    pub hazard: Option<String>,
    /// The name of the load range.
    pub loads: Option<String>,
    /// The median load of that range, at which the case is solved.
    pub load: Option<f64>,
    /// With no random soil, the load within that range at which the factor falls to 1, if it does.
    pub fails_from: Option<f64>,
    /// Of a slide of any size.
    #[serde(flatten)]
    pub any: Slides,
    /// The same by class, the smallest first.
    pub classes: IndexMap<String, Slides>,
    /// How many surfaces were tried at the stated values.
    pub surfaces_tried: usize,
    /// On how many of those the method has no solution.
    pub surfaces_unsolved: usize,
    /// How the probability was sampled; none if no soil is random.
    pub sampling: Option<SoilSampling>,
}

/// The slides of one class, or of all.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Slides {
    /// The volume at which the class begins.
    pub from: f64,
    /// The volume at which the next begins.
    pub to: Option<f64>,
    /// The lowest, with random soils at their means; none if no surface is of this size.
    pub factor_of_safety: Option<f64>,
    /// The surface that has it, as a project would give it.
    pub surface: Option<SlipSurface>,
    /// False if the method has no solution there. The factor is then Bishop's for a circle, or else Janbu's, corrected.
    pub is_solved: bool,
    /// The area of the mass above that.
    pub area: Option<f64>,
    /// Its greatest vertical thickness.
    pub depth: Option<f64>,
    /// The probability that the largest surface that fails is in the class; none if no soil is random.
    pub probability: Option<f64>,
    /// The standard error of that probability.
    pub standard_error: Option<f64>,
    /// The mean volume of those slides, or else that of the largest mass that fails, or of the weakest; none without a width.
    pub volume: Option<f64>,
}

/// A circle, or straight lines.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct SlipSurface {
    /// Its centre's x and y, and its radius.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub circle: Option<[f64; 3]>,
    /// The x between which that is used.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub between: Option<[f64; 2]>,
    /// Or its corners.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub points: Option<Vec<[f64; 2]>>,
    /// The line to draw, with any crack.
    #[serde(skip)]
    pub outline: Vec<[f64; 2]>,
}

/// The samples of the random soils.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct SoilSampling {
    /// How many were drawn.
    pub samples: usize,
    /// Their seed.
    pub seed: u64,
    /// How many fail. Most are drawn near failure, so this is no share of the probability.
    pub failures: usize,
    /// How many of those count as failing because the method has no solution.
    pub unsolved: usize,
    /// How many surfaces each was tried on.
    pub surfaces: usize,
}

/// A soil.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Soil {
    /// Its name.
    pub title: String,
    /// Where its numbers come from.
    pub source: Option<String>,
    /// Those that the project gives, by their keys.
    pub properties: IndexMap<&'static str, SoilProperty>,
    /// Between those that are random.
    pub correlations: Vec<qra_brief::Correlation>,
    /// Across and down, if it is a random field.
    pub correlation_lengths: Option<[f64; 2]>,
    /// The width and the height of that field's cells.
    pub cell: Option<[f64; 2]>,
}

/// One property of a soil.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct SoilProperty {
    /// The value that the factor of safety has.
    pub value: f64,
    /// Its distribution, if it is random.
    pub distribution: Option<Spread>,
    /// Its expression, unless it is a plain number.
    pub expression: Option<String>,
    /// Its own source.
    pub source: Option<String>,
}

/// All that is shown of one case.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct StabilityDetail {
    /// Its place among the cases.
    pub case: usize,
    /// The section.
    pub ground: GroundModel,
    /// The critical surface's factor by each method; none where that has no solution.
    pub methods: IndexMap<&'static str, Option<f64>>,
    /// The point about which Bishop's method takes moments.
    pub axis: [f64; 2],
    /// The slices of the critical surface, in the order of x.
    pub slices: Vec<Slice>,
    /// How many of their bases are in tension.
    pub in_tension: usize,
    /// Some of the surfaces that were tried, each with its factor, the weakest last.
    #[serde(skip)]
    pub trials: Vec<(Vec<[f64; 2]>, f64)>,
    /// One sample of a random field.
    #[serde(skip)]
    pub field: Option<crate::ground::DrawnField>,
}
