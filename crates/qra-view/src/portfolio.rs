//! The view of a portfolio.

use indexmap::{IndexMap, IndexSet};
use qra_results::{InputBasis, PortfolioResults, RankedSlope};
use qra_risk::Region;
use serde::Serialize;

use crate::sources::is_doubtful;

/// `counts` in the template: the full lengths of the lists that the report cuts.
#[derive(Serialize)]
pub struct Counts {
    pub(crate) all: usize,
    pub(crate) slopes: usize,
    pub(crate) not_assessed: usize,
    pub(crate) works: usize,
    pub(crate) still_unacceptable: usize,
    pub(crate) warnings: usize,
    pub(crate) defaults: usize,
    pub(crate) graver: usize,
    pub(crate) not_judged: usize,
    pub(crate) by_mean: usize,
    pub(crate) located: usize,
    pub(crate) not_located: usize,
    pub(crate) plotted: usize,
}

#[derive(Serialize)]
pub struct PortfolioView<'a> {
    pub(crate) unacceptable: Option<Unacceptable<'a>>,
    /// Each listed slope's highest, on the basis of its verdict if it has one.
    pub(crate) individual_risks: Vec<Option<f64>>,
    /// Whether any slope that is listed has something unjudged.
    pub(crate) lists_unjudged: bool,
    /// For each model, the labels of its parameters.
    pub(crate) labels: Vec<&'a IndexMap<String, String>>,
    /// The criteria that the signer must confirm.
    pub(crate) to_confirm: IndexSet<Doubtful<'a>>,
    /// The same for formulas: their titles, by name.
    pub(crate) formulas: IndexMap<&'a str, &'a str>,
}

#[derive(PartialEq, Eq, Hash, Serialize)]
pub(crate) struct Doubtful<'a> {
    pub title: &'a str,
    pub status: &'a str,
}

/// The slopes in the gravest region, whatever their criteria call it.
#[derive(Serialize)]
pub(crate) struct Unacceptable<'a> {
    pub name: Option<&'a str>,
    pub slopes: usize,
}

impl Counts {
    pub fn of(results: &PortfolioResults) -> Self {
        let count =
            |test: fn(&RankedSlope) -> bool| results.slopes.iter().filter(|slope| test(slope)).count();
        let (programme, located) = (results.programme.as_ref(), count(|slope| slope.location.is_some()));
        Self {
            all: results.slopes.len() + results.not_assessed.len(),
            slopes: results.slopes.len(),
            not_assessed: results.not_assessed.len(),
            works: programme.map_or(0, |programme| programme.works.len()),
            still_unacceptable: programme.map_or(0, |programme| programme.still_unacceptable.len()),
            warnings: results.warnings.iter().count(),
            defaults: results.defaults.len(),
            graver: count(|slope| slope.graver.is_some()),
            not_judged: count(|slope| slope.not_judged),
            by_mean: count(|slope| slope.basis.is_some_and(|basis| basis.inputs == InputBasis::Mean)),
            located,
            not_located: results.slopes.len() - located,
            plotted: located.min(qra_chart::MAX_LOCATED),
        }
    }
}

impl<'a> PortfolioView<'a> {
    pub fn of(listed: &'a PortfolioResults) -> Self {
        let gravest = || listed.verdicts.iter().filter(|it| it.region == Some(Region::Unacceptable));
        let criteria = listed.models.iter().filter_map(|model| model.criteria.as_ref());
        Self {
            unacceptable: gravest().next().map(|first| Unacceptable {
                name: first.name.as_deref(),
                slopes: gravest().map(|it| it.total.slopes).sum(),
            }),
            individual_risks: listed
                .slopes
                .iter()
                .map(|slope| {
                    slope.judged_individual_risk.filter(|&risk| risk > 0.0).or(slope.individual_risk)
                })
                .collect(),
            lists_unjudged: listed.slopes.iter().any(|slope| slope.not_judged),
            labels: listed.models.iter().map(|model| &model.labels).collect(),
            formulas: listed
                .models
                .iter()
                .flat_map(|it| &it.unchecked)
                .map(|(&name, &title)| (name, title))
                .collect(),
            to_confirm: criteria
                .map(|(title, status)| Doubtful { title, status })
                .filter(|it| is_doubtful(it.status))
                .collect(),
        }
    }
}
