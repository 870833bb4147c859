//! What is worth finding out.

use qra_stats::sobol::Estimate;
use serde::Serialize;
use typed_builder::TypedBuilder;

/// What each uncertain input does to the spread of a result, and to the choice among the options.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Information {
    /// How many pairs of samples each share is from.
    pub pairs: usize,
    /// Whether so few of those carry the variance that the shares may be wrong by more than their errors.
    pub is_rough: bool,
    /// Whether it rests on so few that the shares mean nothing, and the report gives none.
    pub is_unknown: bool,
    /// The greatest share of the variance first.
    pub inputs: Vec<InputWorth>,
    /// None without a costed option and the value of a life, or where the samples miss much of the risk.
    pub choice: Option<BestChoice>,
}

/// One uncertain input.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct InputWorth {
    /// Its key among the inputs; for the weights of a Dirichlet, the start that their keys share.
    pub input: String,
    /// The share of the variance that would go if it were known, with what it tells of any that are correlated with it.
    pub first_order: Estimate,
    /// The share that would be left if all the others were known.
    pub total: Estimate,
    /// Whether it has a correlation. Its first-order share can then exceed its total.
    pub is_correlated: bool,
    /// What it is worth to know it before choosing, in money per year.
    pub value: Option<Estimate>,
}

/// The choice among the options, by their costs and benefits alone.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct BestChoice {
    /// The id of the option with the best mean net benefit; none if that is to do nothing.
    pub option: Option<String>,
    /// What it is worth to know every input, in money per year.
    pub value_of_all: Estimate,
    /// The shortest life of an option, in years.
    pub years: Option<f64>,
    /// What 1 a year for that long is worth now.
    pub present_worth: Option<f64>,
}

impl BestChoice {
    /// Whether the value of knowing all rests on under a hundred samples, as its error shows.
    pub fn is_unsure(&self) -> bool {
        self.value_of_all.error > 0.1 * self.value_of_all.value
    }
}
