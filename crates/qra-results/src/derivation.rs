//! How frequencies and death rates were derived.

use serde::Serialize;
use typed_builder::TypedBuilder;

/// How far a method's numbers have been compared with their source.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    /// Mathematics or mechanics, with no empirical numbers.
    Standard,
    /// Compared with the original publication.
    Checked,
    /// Taken from works that quote it.
    SecondHand,
    /// Not compared with it.
    Unchecked,
}

/// One library function and its uses.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Derivation {
    /// What it gives.
    pub title: &'static str,
    /// The key of its equation in the report templates.
    pub equation: Option<&'static str>,
    /// Where it comes from.
    pub source: Option<&'static str>,
    /// How far it has been checked.
    pub status: Status,
    /// What else its user should know.
    pub note: Option<&'static str>,
    /// Each distinct use: the arguments, and last the result.
    pub uses: Vec<Vec<Argument>>,
    /// What a report says of each of those.
    #[serde(skip)]
    pub contexts: Vec<UseContext>,
}

/// What one use of a function is for.
#[derive(Debug, Clone, Default, TypedBuilder)]
#[non_exhaustive]
pub struct UseContext {
    /// The key of the input whose expression has the call.
    pub input: Option<String>,
    /// The ids of the hazards that rest on it, unless all do.
    pub hazards: Vec<String>,
    /// The unit of each argument, as far as they are known.
    pub units: Vec<Option<&'static str>>,
    /// The equation with the numbers put in, in typst's notation.
    pub worked: Option<String>,
}

/// A named number or word.
#[derive(Debug, Clone, PartialEq, PartialOrd, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Argument {
    /// Its name.
    pub name: &'static str,
    /// Its value, if it is a word.
    pub word: Option<String>,
    /// Its value, if it is a number.
    pub value: Option<f64>,
}

/// A distribution that the project gives.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Spread {
    /// Its family and parameters, in words.
    pub description: String,
    /// Its mean, if it has one.
    pub mean: Option<f64>,
    /// Its 5th percentile.
    pub p5: f64,
    /// Its median.
    pub p50: f64,
    /// Its 95th percentile.
    pub p95: f64,
}

/// A hazard curve or a fragility curve.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Curve {
    /// The name of the load.
    pub title: String,
    /// Its unit.
    pub unit: Option<String>,
    /// Where it comes from.
    pub source: Option<String>,
    /// How its points are joined, if it is a table.
    pub interpolation: Option<String>,
    /// Its distribution, if it is one.
    pub distribution: Option<Spread>,
    /// The id of the curve that it rates, if it does.
    pub rates: Option<String>,
    /// Whether it may run on beyond its ends.
    pub extrapolate: bool,
    /// What it does there instead: `level` or `from_zero`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub beyond: Option<&'static str>,
    /// If it is uncertain, each load with its 5th, 50th and 95th percentiles.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub percentiles: Option<Vec<(f64, [f64; 3])>>,
    /// Its table or its rating, as given; or the mean of its percentiles.
    pub points: Vec<(f64, f64)>,
    /// Loads with their exceedance or probability, close enough to draw, and whether each is extrapolated.
    pub trace: Vec<(f64, f64, bool)>,
}

/// The loss of life in one flood.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Flood {
    /// Its name.
    pub title: String,
    /// Where the numbers come from.
    pub source: Option<String>,
    /// The low, best and high loss.
    pub losses: [f64; 3],
    /// One for each reach and warning time.
    pub rows: Vec<FloodRow>,
}

/// One reach with one warning time.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct FloodRow {
    /// The reach's name.
    pub reach: String,
    /// The people at risk.
    pub people: f64,
    /// The flood's severity.
    pub severity: String,
    /// How well those warned grasp it.
    pub understanding: String,
    /// The warning time.
    pub minutes: f64,
    /// Its probability.
    pub weight: f64,
    /// The share of the people who are still there.
    pub remaining: f64,
    /// Whether the rates are the project's own, not Graham's.
    pub own_rates: bool,
    /// The low, best and high fatality rates.
    pub rates: [f64; 3],
    /// The weighted losses.
    pub losses: [f64; 3],
}

/// A section through a slope.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Section {
    /// Its name.
    pub title: String,
    /// Where the numbers come from.
    pub source: Option<String>,
    /// What stands below the slope.
    pub facility: String,
    /// The risk along the ground below it, if that is asked for.
    pub setback: Option<crate::place::Setback>,
    /// Its lengths and angles.
    #[serde(flatten)]
    pub geometry: SectionGeometry,
}

/// Lengths are in metres, and angles in degrees.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct SectionGeometry {
    /// The slope's height.
    pub height: f64,
    /// Its angle.
    pub slope_angle: f64,
    /// The level distance from the crest to the toe.
    pub slope_run: f64,
    /// The angle from the crest to the facility.
    pub shadow_angle: f64,
    /// The facility's distance from the toe.
    pub distance: f64,
    /// Its height; 0 for a road.
    pub facility_height: f64,
    /// Each travel angle, how far past the toe it runs, and whether it reaches the facility.
    pub travel: Vec<(f64, f64, bool)>,
}

/// An equation of a built-in function.
#[derive(Debug, Clone, TypedBuilder)]
#[non_exhaustive]
pub struct Equation {
    /// What a [`Derivation`] calls it.
    pub id: &'static str,
    /// In typst's notation.
    pub typst: &'static str,
    /// The words in which a screen reader speaks it.
    pub spoken: &'static str,
    /// What its symbols stand for.
    pub symbols: Option<&'static str>,
}
