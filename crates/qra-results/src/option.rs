//! What each option leaves of the risk, and what it costs.

use std::collections::BTreeMap;

use qra_risk::{FnCurve, FnPoint, Justification};
use serde::Serialize;
use typed_builder::TypedBuilder;

use crate::json::sentences;
use crate::uncertainty::{Exceedance, Summary};
use crate::verdict::Verdict;

/// The site with one option in place. Money is per year unless it is called capital.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Appraisal {
    /// Its name.
    pub title: String,
    /// What the engineer says of it.
    pub description: Option<String>,
    /// The ids of the options that it takes together.
    pub combines: Vec<String>,
    /// The key among the inputs of each parameter that it changes itself.
    pub overrides: BTreeMap<String, String>,
    /// The ids of the hazards for which it does so; empty for all.
    pub hazards: Vec<String>,
    /// The same for groups.
    pub groups: Vec<String>,
    /// The condition on the rows for which it does so.
    pub when: Option<String>,
    /// Where the risk that is left lies.
    #[serde(flatten)]
    pub parts: crate::place::Parts,
    /// The potential loss of life that is left.
    pub pll: f64,
    /// Where a tree gives the deaths without failure.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub increment: Option<crate::hazard::Increment>,
    /// The frequency of failure that is left.
    pub failure_frequency: f64,
    /// The F-N curve that is left.
    pub fn_curve: FnCurve,
    /// The f-N point that is left.
    pub mean_loss: Option<FnPoint>,
    /// The individual risks that are left.
    pub individual_risk: BTreeMap<String, f64>,
    /// The verdict on all that.
    pub verdict: Verdict,
    /// The fall in the potential loss of life, less the deaths that it adds.
    pub lives_saved: f64,
    /// Any rise in the deaths a year that occur without failure.
    #[builder(default)]
    pub deaths_added: f64,
    /// The expected economic loss that is left.
    pub economic_loss: f64,
    /// The fall in the expected economic loss.
    pub loss_avoided: f64,
    /// The capital cost.
    pub capital_cost: f64,
    /// The years over which it is spread, if all its parts have one life.
    pub life_years: Option<f64>,
    /// The running cost.
    pub running_cost: f64,
    /// The two as one yearly cost; none if it has no cost, or there is no discount rate.
    pub annual_cost: Option<f64>,
    /// That over the lives saved; none if it saves nobody.
    pub cost_per_life_saved: Option<f64>,
    /// The same net of the economic loss avoided.
    pub adjusted_cost_per_life_saved: Option<f64>,
    /// That over the value of a life.
    pub disproportion_ratio: Option<f64>,
    /// What that ratio argues.
    pub justification: Option<Justification>,
    /// The most that its benefit is worth each year.
    pub worth_per_year: Option<f64>,
    /// The most that it is worth as capital, after its running cost.
    pub worth_as_capital: Option<f64>,
    /// The same on the samples of the site as it is.
    pub uncertainty: Option<OptionUncertainty>,
    /// What the reader must know of the site with this option.
    #[serde(serialize_with = "sentences")]
    pub warnings: qra_source::Diagnostics,
}

/// An option over the samples.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct OptionUncertainty {
    /// The potential loss of life that is left.
    pub pll: Summary,
    /// The lives saved, sample by sample.
    pub lives_saved: Summary,
    /// Their mean, with any rare values that the samples miss.
    #[builder(default)]
    pub mean_lives_saved: f64,
    /// How often what is left crosses each limit.
    pub exceedance: Exceedance,
    /// The share of samples in which its benefit is worth its cost.
    pub worthwhile: Option<f64>,
    /// What its disproportion ratio argues with the mean benefit in place of the point estimate.
    pub justification: Option<Justification>,
}
