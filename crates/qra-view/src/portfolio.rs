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
    pub(crate) beyond_mending: usize,
    pub(crate) mending: usize,
    pub(crate) disproportionate: usize,
    pub(crate) years: usize,
    /// That of the last work.
    pub(crate) last_year: Option<usize>,
    pub(crate) warnings: usize,
    pub(crate) defaults: usize,
    pub(crate) graver: usize,
    pub(crate) not_judged: usize,
    /// Those that have no verdict, where others have one.
    pub(crate) without_verdict: usize,
    pub(crate) by_mean: usize,
    pub(crate) located: usize,
    pub(crate) not_located: usize,
    pub(crate) plotted: usize,
}

#[derive(Serialize)]
pub struct PortfolioView<'a> {
    pub(crate) unacceptable: Option<Unacceptable<'a>>,
    /// Each listed slope's highest, on any basis that is judged.
    pub(crate) individual_risks: Vec<Option<f64>>,
    /// Whether any slope that is listed has something unjudged.
    pub(crate) lists_unjudged: bool,
    /// By what share the programme may fall short of the best; none if it is the best.
    pub(crate) shortfall: Option<f64>,
    /// The budget that makes every slope tolerable that can be, rounded up.
    pub(crate) budget_to_mend: Option<f64>,
    /// A large loss, on the curve with shared events and on that without.
    pub(crate) large_loss: Option<LargeLoss>,
    /// For each model, the labels of its parameters.
    pub(crate) labels: Vec<&'a IndexMap<String, String>>,
    /// The criteria that the signer must confirm.
    pub(crate) to_confirm: IndexSet<Doubtful<'a>>,
    /// The same for formulas: their titles, by name.
    pub(crate) formulas: IndexMap<&'a str, &'a str>,
}

#[derive(Serialize)]
pub(crate) struct LargeLoss {
    pub deaths: f64,
    pub shared: f64,
    pub separate: f64,
}

impl LargeLoss {
    /// The largest round number of deaths that is no rarer than is worth a sentence.
    fn of(results: &PortfolioResults) -> Option<Self> {
        const RAREST: f64 = 1e-6;
        let separate = &results.shared.as_ref()?.separate_fn_curve;
        let round = (0..7).flat_map(|power| [1.0, 2.0, 5.0].map(|it| it * 10f64.powi(power)));
        let deaths = round.skip(1).take_while(|&it| results.fn_curve.at(it) >= RAREST).last()?;
        Some(Self { deaths, shared: results.fn_curve.at(deaths), separate: separate.at(deaths) })
    }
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
        let works = || programme.into_iter().flat_map(|it| &it.works);
        Self {
            all: results.slopes.len() + results.not_assessed.len(),
            slopes: results.slopes.len(),
            not_assessed: results.not_assessed.len(),
            works: programme.map_or(0, |programme| programme.works.len()),
            still_unacceptable: programme.map_or(0, |programme| programme.still_unacceptable.len()),
            beyond_mending: programme.map_or(0, |it| it.beyond_mending.len()),
            mending: works().filter(|it| it.mends).count(),
            disproportionate: works().filter(|it| it.is_disproportionate).count(),
            years: programme.map_or(0, |it| it.years.len()),
            last_year: works().next_back().and_then(|it| it.year),
            warnings: results.warnings.iter().count(),
            defaults: results.defaults.len(),
            graver: count(|slope| slope.graver.is_some()),
            not_judged: count(|slope| slope.not_judged),
            without_verdict: Some(count(|slope| slope.region.is_none()))
                .filter(|&it| it < results.slopes.len())
                .unwrap_or(0),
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
            individual_risks: listed.slopes.iter().map(|it| it.highest_individual_risk).collect(),
            shortfall: (listed.programme.as_ref())
                .and_then(|it| Some((it.bound? - it.lives_saved) / it.bound?.abs()))
                .filter(|it| *it > 1e-9),
            budget_to_mend: listed.programme.as_ref().map(|it| it.budget_to_ask()),
            large_loss: LargeLoss::of(listed),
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
