//! The view of a portfolio.

use indexmap::{IndexMap, IndexSet};
use qra_results::{InputBasis, PortfolioResults, RankedSlope};
use qra_risk::Region;
use serde::Serialize;

use super::sources::is_doubtful;

/// `counts` in the template: the full lengths of the lists that the report cuts.
#[derive(Serialize)]
pub(crate) struct Counts {
    pub(super) all: usize,
    pub(super) slopes: usize,
    pub(super) not_assessed: usize,
    pub(super) works: usize,
    pub(super) still_unacceptable: usize,
    pub(super) warnings: usize,
    pub(super) defaults: usize,
    pub(super) graver: usize,
    pub(super) not_judged: usize,
    pub(super) by_mean: usize,
    pub(super) located: usize,
    pub(super) not_located: usize,
    pub(super) plotted: usize,
}

#[derive(Serialize)]
pub(crate) struct PortfolioView<'a> {
    pub(super) unacceptable: Option<Unacceptable<'a>>,
    /// Each listed slope's highest, on the basis of its verdict if it has one.
    pub(super) individual_risks: Vec<Option<f64>>,
    /// Whether any slope that is listed has something unjudged.
    pub(super) lists_unjudged: bool,
    /// For each model, the labels of its parameters.
    pub(super) labels: Vec<&'a IndexMap<String, String>>,
    /// The criteria that the signer must confirm.
    pub(super) to_confirm: IndexSet<Doubtful<'a>>,
    /// The same for formulas: their titles, by name.
    pub(super) formulas: IndexMap<&'a str, &'a str>,
}

#[derive(PartialEq, Eq, Hash, Serialize)]
pub(super) struct Doubtful<'a> {
    pub title: &'a str,
    pub status: &'a str,
}

/// The slopes in the gravest region, whatever their criteria call it.
#[derive(Serialize)]
pub(super) struct Unacceptable<'a> {
    pub name: Option<&'a str>,
    pub slopes: usize,
}

impl Counts {
    pub(crate) fn of(results: &PortfolioResults) -> Self {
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
    pub(crate) fn of(listed: &'a PortfolioResults) -> Self {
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
