//! The works programme: which option each slope gets.

use std::collections::BTreeSet;

use qra_model::{Diagnostic, Diagnostics, Portfolio};
use qra_results::{Programme, ProgrammeRule, Work, record};
use qra_risk::{Choice, Choices, Region};

use crate::assessed::{Assessed, Candidate};
use crate::schedule;

/// The frontier is thinned to about so many budgets.
const FRONTIER: usize = 200;
/// A programme that may be further than this from the best is warned of.
const PROMISED: f64 = 1e-3;

/// A work, with the place of its slope in the ranking.
type Chosen<'a, 'p> = (usize, &'a Candidate<'p>);

fn mends(slope: &Assessed, work: &Candidate) -> bool {
    slope.is_unacceptable() && work.region < Some(Region::Unacceptable)
}

/// What each slope may get. None is to leave it as it is.
struct Menu<'a, 'p> {
    works: Vec<Vec<Option<&'a Candidate<'p>>>>,
    choices: Vec<Vec<Choice>>,
}

impl<'a, 'p> Menu<'a, 'p> {
    /// With `must_mend`, a slope that can be made tolerable has only the works that do that.
    fn new(slopes: &[&'a Assessed<'p>], must_mend: bool) -> Self {
        let of_slope = |slope: &&'a Assessed<'p>| {
            let is_fair = |it: &&Candidate| {
                let breaks_a_limit = it.region == Some(Region::Unacceptable) && !slope.is_unacceptable();
                it.is_costed && !breaks_a_limit && it.capital_cost.is_finite()
            };
            let fair = || slope.works.iter().filter(is_fair);
            match must_mend && fair().any(|it| mends(slope, it)) {
                true => Vec::from_iter(fair().filter(|it| mends(slope, it)).map(Some)),
                false => [None].into_iter().chain(fair().map(Some)).collect(),
            }
        };
        let choice = |work: &Option<&Candidate>| {
            work.map_or_else(Choice::default, |it| Choice {
                cost: it.capital_cost,
                lives_saved: it.lives_saved,
            })
        };
        let works: Vec<_> = slopes.iter().map(of_slope).collect();
        Self { choices: works.iter().map(|own| own.iter().map(choice).collect()).collect(), works }
    }

    fn is_bound_to_mend(&self, slope: usize) -> bool {
        self.works[slope].first().is_some_and(Option::is_some)
    }
}

/// From the lowest cost per life saved up. One is passed over if its slope has one already, or if it does not fit what
/// is left of the budget.
fn by_ranking<'a, 'p>(slopes: &[&'a Assessed<'p>], budget: f64) -> Vec<Chosen<'a, 'p>> {
    let all =
        slopes.iter().enumerate().flat_map(|(at, slope)| slope.works.iter().map(move |work| (at, work)));
    let mut all: Vec<(f64, Chosen)> =
        all.filter_map(|(at, work)| Some((work.cost_per_life_saved?, (at, work)))).collect();
    all.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    let (mut treated, mut spent) = (vec![false; slopes.len()], 0.0);
    let is_taken = |(at, work): &Chosen| {
        let fits = !treated[*at] && spent + work.capital_cost <= budget * (1.0 + 1e-12);
        fits.then(|| (treated[*at], spent) = (true, spent + work.capital_cost)).is_some()
    };
    all.into_iter().map(|(_, chosen)| chosen).filter(is_taken).collect()
}

/// Works on unacceptable slopes come first. Then come those that save the most lives for their capital, which leaves
/// the least risk while the rest wait.
fn put_in_order(works: &mut [Chosen], slopes: &[&Assessed]) {
    let key = |&(at, work): &Chosen| {
        (slopes[at].is_unacceptable(), work.lives_saved / work.capital_cost.max(f64::MIN_POSITIVE))
    };
    works.sort_by(|a, b| key(b).partial_cmp(&key(a)).unwrap_or(std::cmp::Ordering::Equal));
}

/// The risk that is left against the budget. Once a budget can mend every slope that can be mended,
/// the programme must do so.
fn frontier(free: &Choices, mending: &Choices, pll: f64) -> Vec<(f64, f64)> {
    let (mut below, to_mend) = (free.frontier(), mending.least().cost);
    below.retain(|it| it.cost < to_mend);
    let thinned = |points: Vec<Choice>| {
        let (count, stride) = (points.len(), points.len().div_ceil(FRONTIER / 2).max(1));
        // The risk falls fastest at first.
        let is_kept = move |at: usize| at.is_multiple_of(stride) || at.is_power_of_two() || at + 1 == count;
        points.into_iter().enumerate().filter(move |(at, _)| is_kept(*at)).map(|(_, it)| it)
    };
    thinned(below)
        .chain(thinned(mending.frontier()))
        .map(|it| (it.cost, (pll - it.lives_saved).max(0.0)))
        .collect()
}

/// None if no slope has an option with a cost, or they are in several currencies.
fn currency<'p>(
    portfolio: &'p Portfolio,
    assessed: &[(usize, Assessed)],
    warnings: &mut Diagnostics,
) -> Option<&'p Option<String>> {
    let is_of_use = |slope: &Assessed| {
        slope.works.iter().any(|it| it.cost_per_life_saved.is_some() || it.is_costed && mends(slope, it))
    };
    let models =
        assessed.iter().filter(|(_, it)| is_of_use(it)).filter_map(|(at, _)| portfolio.slopes[*at].model);
    let projects = models.flat_map(|at| &portfolio.models[at].project);
    let mut currencies: BTreeSet<_> = projects.map(|it| &it.economics.currency).collect();
    if currencies.len() > 1 {
        warnings.push(Diagnostic::warning(
            "the models do not all give their costs in one `currency`, so there is no works programme",
        ));
        return None;
    }
    if currencies.is_empty() && portfolio.budget.is_some() && !assessed.is_empty() {
        let message =
            "there is a budget but no works programme, because no option both has a cost and lowers the risk";
        warnings.push(Diagnostic::warning(message).hint("give the models' options their costs"));
    }
    currencies.pop_first()
}

/// `assessed` is in the order of the ranking.
pub(super) fn plan(
    portfolio: &Portfolio,
    assessed: &[(usize, Assessed)],
    pll: f64,
    warnings: &mut Diagnostics,
) -> Option<Programme> {
    let currency = currency(portfolio, assessed, warnings)?;
    let (slopes, budget) =
        (Vec::from_iter(assessed.iter().map(|(_, it)| it)), portfolio.budget.unwrap_or(f64::INFINITY));
    let [free_menu, mending_menu] = [false, true].map(|must_mend| Menu::new(&slopes, must_mend));
    let [free, mending] = [Choices::new(&free_menu.choices)?, Choices::new(&mending_menu.choices)?];
    let (rule, mut mends_first, mut bound) = (portfolio.brief.programme, false, None);
    let chosen = if rule == ProgrammeRule::Ranking {
        by_ranking(&slopes, budget)
    } else {
        let best = mending.best(budget);
        mends_first = best.is_some();
        let best = best.or_else(|| free.best(budget))?;
        let menu = if mends_first { &mending_menu } else { &free_menu };
        let works = menu.works.iter().zip(best.chosen).enumerate();
        let mut works: Vec<Chosen> =
            works.filter_map(|(at, (own, chosen))| Some((at, own[chosen]?))).collect();
        put_in_order(&mut works, &slopes);
        bound = Some(best.bound);
        works
    };

    let id = |at: usize| portfolio.slopes[assessed[at].0].id.clone();
    let mut is_unacceptable: Vec<bool> = slopes.iter().map(|it| it.is_unacceptable()).collect();
    let beyond_mending = (0..slopes.len())
        .filter(|&at| is_unacceptable[at] && !mending_menu.is_bound_to_mend(at))
        .map(id)
        .collect();
    let (mut count, mut unacceptable) = (is_unacceptable.iter().filter(|it| **it).count(), Vec::new());
    let (mut spent, mut saved) = (0.0, 0.0);
    let work = |(at, it): Chosen| {
        count =
            count + usize::from(it.region == Some(Region::Unacceptable)) - usize::from(is_unacceptable[at]);
        unacceptable.push(count);
        if it.region == Some(Region::Unacceptable) && !is_unacceptable[at] {
            let message = format!(
                "the ranking takes “{}” on `{}`, which puts that slope above a limit",
                it.title,
                id(at)
            );
            warnings
                .push(Diagnostic::warning(message).hint("the best programme never does; remove `programme`"));
        }
        (spent, saved, is_unacceptable[at]) =
            (spent + it.capital_cost, saved + it.lives_saved, it.region == Some(Region::Unacceptable));
        record!(Work {
            id: id(at),
            option: it.title.to_owned(),
            capital_cost: it.capital_cost,
            annual_cost: it.annual_cost,
            lives_saved: it.lives_saved,
            cost_per_life_saved: it.cost_per_life_saved.unwrap_or(f64::INFINITY),
            cumulative_cost: spent,
            // Rounding in the sum of the savings must not take the risk below nothing.
            remaining_pll: (pll - saved).max(0.0),
            region: it.region,
            mends: mends(slopes[at], it),
            is_disproportionate: it.is_disproportionate,
            year: portfolio.brief.yearly_budget.map(|yearly| schedule::year_of(spent, yearly)),
        })
    };
    let works: Vec<Work> = chosen.into_iter().map(work).collect();
    let uncosted = slopes.iter().enumerate().filter(|(at, _)| !mending_menu.is_bound_to_mend(*at));
    let uncosted =
        uncosted.filter_map(|(at, slope)| Some((at, slope.works.iter().find(|it| mends(slope, it))?)));
    if let all @ [(first, work), ..] = &Vec::from_iter(uncosted)[..] {
        let message = format!(
            "{} of the slopes would be made tolerable by an option that the programme leaves out, because it is not \
             fully costed; such as `{}`, by “{}”",
            all.len(),
            id(*first),
            work.title
        );
        warnings.push(Diagnostic::warning(message).hint("give the option its cost"));
    }
    if let free @ [first, ..] = &Vec::from_iter(works.iter().filter(|it| it.annual_cost == 0.0))[..] {
        let message = format!(
            "the programme takes {} of its works as costing nothing, such as “{}” on `{}`",
            free.len(),
            first.option,
            first.id
        );
        warnings.push(
            Diagnostic::warning(message).hint("if a cost of 0 means that it is not known, estimate it"),
        );
    }
    if let Some(years) = works.last().and_then(|it| it.year).filter(|&it| it > 100) {
        let warning = Diagnostic::warning(format!("the works would take {years} years"));
        warnings.push(warning.hint("`yearly_budget` is in the same units as the costs"));
    }
    if bound.is_some_and(|it| it - saved > PROMISED * it.abs()) {
        warnings.push(Diagnostic::warning(
            "the search for the best programme was cut short, so it may be more than 0.1% from its bound",
        ));
    }
    Some(record!(Programme {
        currency: currency.clone(),
        budget: portfolio.budget,
        capital_cost: spent,
        lives_saved: saved,
        pll: (pll - saved).max(0.0),
        still_unacceptable: (0..slopes.len()).filter(|&at| is_unacceptable[at]).map(id).collect(),
        rule,
        mends_first,
        bound: bound.map(|it| it.max(saved)),
        mendable: (0..slopes.len()).filter(|&at| mending_menu.is_bound_to_mend(at)).count(),
        budget_to_mend: mending.least().cost,
        beyond_mending,
        frontier: frontier(&free, &mending, pll),
        yearly_budget: portfolio.brief.yearly_budget,
        years: schedule::years(&works, portfolio.brief.yearly_budget, &unacceptable),
        works,
    }))
}
