//! What is known of one slope.

use qra_model::{Diagnostic, Diagnostics, RegionWords, Slope};
use qra_results::{Basis, ModelUse, Work};
use qra_risk::{Loss, Region};

/// One slope's results, as far as the portfolio needs them.
pub struct Assessed<'p> {
    /// Its potential loss of life, at the point estimates.
    pub pll: f64,
    /// The highest of its groups, at the point estimates.
    pub individual_risk: Option<f64>,
    /// Its region, with the words of its criteria.
    pub verdict: Option<(Region, &'p RegionWords)>,
    /// What that verdict rests on.
    pub basis: Option<Basis>,
    /// The mean over its uncertain inputs, if it has any.
    pub mean_pll: Option<f64>,
    /// The highest individual risk on the basis of the verdict.
    pub judged_individual_risk: Option<f64>,
    /// The verdict on a basis that its model leaves out, if that is graver.
    pub graver: Option<&'p RegionWords>,
    /// Whether part of its risk could not be judged.
    pub not_judged: bool,
    /// The one of its warnings that says how much of its risk lies below one death.
    pub below_one: Option<String>,
    /// The options that save a life at a cost. Their running totals are not filled in.
    pub works: Vec<Work>,
    /// The heading of each empty cell, and the value used.
    pub defaults: Vec<(&'p str, f64)>,
    /// Its warnings, as sentences.
    pub warnings: Vec<String>,
}

/// One model of the portfolio, made ready for its slopes.
pub trait SlopeAssessor<'p>: Sync {
    /// A slope's results, or its errors. `add` gets each of its losses.
    fn assess(&self, slope: &Slope, add: &mut dyn FnMut(Loss)) -> Result<Assessed<'p>, Vec<Diagnostic>>;

    /// What the report says of the model. Its slopes are not yet counted.
    fn describe(&self) -> ModelUse;

    /// The warnings on the model as a whole.
    fn warnings(&self) -> &Diagnostics;
}
