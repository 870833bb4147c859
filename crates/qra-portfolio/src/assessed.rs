//! What is known of one slope.

use qra_model::{Diagnostic, Diagnostics, RegionWords, Slope};
use qra_results::{Basis, ModelUse};
use qra_risk::Region;

use crate::sums::Sums;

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
    /// The same on the basis on which it is highest.
    pub highest_individual_risk: Option<f64>,
    /// The verdict on a basis that its model leaves out, if that is graver.
    pub graver: Option<&'p RegionWords>,
    /// Whether part of its risk could not be judged.
    pub not_judged: bool,
    /// The one of its warnings that says how much of its risk lies below one death.
    pub below_one: Option<String>,
    /// Its options.
    pub works: Vec<Candidate<'p>>,
    /// Its cells that leave a parameter to the model.
    pub defaults: Vec<EmptyCell<'p>>,
    /// Its warnings, as sentences.
    pub warnings: Vec<String>,
}

/// A cell of the register that has no value.
pub struct EmptyCell<'p> {
    /// Its heading.
    pub column: &'p str,
    /// The model's own.
    pub value: f64,
    /// Whether any result rests on it.
    pub is_read: bool,
}

/// One option on one slope, as in a [`qra_results::Work`].
#[expect(missing_docs, reason = "they are those of a work")]
pub struct Candidate<'p> {
    pub title: &'p str,
    pub capital_cost: f64,
    pub annual_cost: f64,
    pub lives_saved: f64,
    pub cost_per_life_saved: Option<f64>,
    pub region: Option<Region>,
    pub is_disproportionate: bool,
    /// False if it has no yearly cost, or combines an option that has none and so looks cheaper than it is.
    pub is_costed: bool,
}

impl Assessed<'_> {
    pub(crate) fn is_unacceptable(&self) -> bool {
        matches!(self.verdict, Some((Region::Unacceptable, _)))
    }
}

/// One model of the portfolio, made ready for its slopes.
pub trait SlopeAssessor<'p>: Sync {
    /// A slope's results, or its errors. If it has results, its part is added to `sums`.
    fn assess(&self, slope: &Slope, sums: &mut Sums<'p>) -> Result<Assessed<'p>, Vec<Diagnostic>>;

    /// What the report says of the model. Its slopes are not yet counted.
    fn describe(&self) -> ModelUse;

    /// The warnings on the model as a whole.
    fn warnings(&self) -> &Diagnostics;
}
