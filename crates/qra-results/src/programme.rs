//! A portfolio's works.

use qra_brief::ProgrammeRule;
use qra_risk::Region;
use serde::Serialize;
use typed_builder::TypedBuilder;

/// Options that fit the budget, at most one for each slope.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Programme {
    /// The currency of the costs.
    pub currency: Option<String>,
    /// The capital that may be spent.
    pub budget: Option<f64>,
    /// The capital that is spent.
    pub capital_cost: f64,
    /// The fall in the potential loss of life.
    pub lives_saved: f64,
    /// The potential loss of life that is left.
    pub pll: f64,
    /// The ids of the slopes that are still in the gravest region.
    pub still_unacceptable: Vec<String>,
    /// How the works were chosen.
    pub rule: ProgrammeRule,
    /// Whether every slope had to be made tolerable that any option can.
    pub mends_first: bool,
    /// No programme under the same rule and budget saves more lives than this; none for a ranking.
    pub bound: Option<f64>,
    /// How many unacceptable slopes an option can make tolerable.
    pub mendable: usize,
    /// The least capital that makes them all so.
    pub budget_to_mend: f64,
    /// The ids of the unacceptable slopes that none can.
    pub beyond_mending: Vec<String>,
    /// Rising budgets, each with the potential loss of life that the best programme for it leaves.
    pub frontier: Vec<(f64, f64)>,
    /// The capital for each year.
    pub yearly_budget: Option<f64>,
    /// With that, each year in which a work is done.
    pub years: Vec<Year>,
    /// The works.
    pub works: Vec<Work>,
}

impl Programme {
    /// [`Self::budget_to_mend`], rounded up to the three figures that are printed, so that the printed sum is enough.
    pub fn budget_to_ask(&self) -> f64 {
        let unit = 10f64.powf(self.budget_to_mend.max(100.0).log10().floor() - 2.0);
        (self.budget_to_mend / unit * (1.0 - 1e-12)).ceil() * unit
    }
}

/// What a programme makes of an unacceptable slope.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum AfterWorks {
    /// Its work is enough.
    MadeTolerable,
    /// A larger budget would mend it.
    StillUnacceptable,
    /// No budget would mend it.
    NoOptionIsEnough,
}

impl AfterWorks {
    /// For a cell of a table.
    pub fn words(self) -> &'static str {
        match self {
            Self::MadeTolerable => "made tolerable",
            Self::StillUnacceptable => "still unacceptable",
            Self::NoOptionIsEnough => "no option is enough",
        }
    }
}

/// One option on one slope.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Work {
    /// The slope's id.
    pub id: String,
    /// The option's name.
    pub option: String,
    /// What it costs to build.
    pub capital_cost: f64,
    /// Its capital and running costs as one yearly cost.
    pub annual_cost: f64,
    /// The fall in the potential loss of life.
    pub lives_saved: f64,
    /// The yearly cost over the lives saved. It is infinite, and null in JSON, for a work that only lowers an individual risk.
    pub cost_per_life_saved: f64,
    /// The capital spent up to and including it.
    pub cumulative_cost: f64,
    /// The portfolio's potential loss of life after it.
    pub remaining_pll: f64,
    /// The slope's region after it.
    pub region: Option<Region>,
    /// Whether it makes an unacceptable slope tolerable.
    pub mends: bool,
    /// Whether its cost is grossly disproportionate to the lives that it saves.
    pub is_disproportionate: bool,
    /// From 1, if there is a yearly budget.
    pub year: Option<usize>,
}

/// One year of a programme.
#[derive(Debug, Clone, Serialize, TypedBuilder)]
#[non_exhaustive]
pub struct Year {
    /// From 1.
    pub year: usize,
    /// How many works are done in it.
    pub works: usize,
    /// What they cost to build.
    pub capital_cost: f64,
    /// What is left unspent at its end, of all the years' budgets so far.
    pub carried_over: f64,
    /// The potential loss of life at its end.
    pub pll: f64,
    /// How many slopes are then still in the gravest region.
    pub unacceptable: usize,
}
