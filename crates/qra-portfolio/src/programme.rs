//! The works programme.

use std::collections::BTreeSet;

use qra_model::{Diagnostic, Diagnostics, Portfolio};
use qra_results::{Programme, Work, record};
use qra_risk::Region;

use crate::assessed::Assessed;

/// Takes options from the lowest cost per life saved up. One is passed over if its slope has one already,
/// or if it does not fit what is left of the budget.
pub(super) fn plan(
    portfolio: &Portfolio,
    assessed: &[(usize, Assessed)],
    pll: f64,
    warnings: &mut Diagnostics,
) -> Option<Programme> {
    let mut candidates: Vec<(usize, &Work)> = assessed
        .iter()
        .enumerate()
        .flat_map(|(at, (_, slope))| slope.works.iter().map(move |work| (at, work)))
        .collect();
    let models = candidates.iter().filter_map(|&(at, _)| {
        portfolio.models[portfolio.slopes[assessed[at].0].model?].project.as_ref().ok()
    });
    let mut currencies: BTreeSet<&Option<String>> =
        models.map(|project| &project.economics.currency).collect();
    let currency = currencies.pop_first()?;
    if !currencies.is_empty() {
        warnings.push(Diagnostic::warning(
            "the models do not all give their costs in one `currency`, so there is no works programme",
        ));
        return None;
    }
    candidates.sort_by(|(_, a), (_, b)| a.cost_per_life_saved.total_cmp(&b.cost_per_life_saved));

    let mut regions: Vec<Option<Region>> =
        assessed.iter().map(|(_, slope)| slope.verdict.map(|(region, _)| region)).collect();
    let (mut treated, mut works, mut spent, mut saved) = (vec![false; assessed.len()], Vec::new(), 0.0, 0.0);
    // Rounding in the sum of the savings must not take the risk below nothing.
    let left = |saved: f64| (pll - saved).max(0.0);
    for (at, work) in candidates {
        if !treated[at]
            && portfolio.budget.is_none_or(|budget| spent + work.capital_cost <= budget * (1.0 + 1e-12))
        {
            (treated[at], regions[at], spent, saved) =
                (true, work.region, spent + work.capital_cost, saved + work.lives_saved);
            let mut work = work.clone();
            (work.cumulative_cost, work.remaining_pll) = (spent, left(saved));
            works.push(work);
        }
    }
    let gravest = assessed.iter().zip(regions).filter(|(_, region)| *region == Some(Region::Unacceptable));
    Some(record!(Programme {
        currency: currency.clone(),
        budget: portfolio.budget,
        capital_cost: spent,
        lives_saved: saved,
        pll: left(saved),
        still_unacceptable: gravest.map(|((index, _), _)| portfolio.slopes[*index].id.clone()).collect(),
        works,
    }))
}
