//! Every slope assessed, and ranked by its risk.

use std::collections::BTreeMap;

use qra_model::{Diagnostic, Diagnostics, FORMAT, Portfolio};
use qra_results::{DefaultedCell, PortfolioResults, Unassessed, record};
use qra_risk::{FnCurve, Loss};
use qra_stats::{Frequency, as_given, percent};
use rayon::prelude::*;

use crate::assessed::{Assessed, SlopeAssessor};
use crate::{programme, totals};

/// Rows are assessed in numbered chunks, so that sums do not depend on the threads.
const CHUNK: usize = 64;
/// Of the warnings for single slopes, this many are given one by one. The results hold every empty cell.
const LISTED_WARNINGS: usize = 200;

/// The results of every slope that can be assessed. The errors of the others are in them.
///
/// `prepared` has one entry for each of the portfolio's models. `progress` is told how many slopes are done,
/// and of how many.
pub fn rank<'p>(
    portfolio: &'p Portfolio,
    prepared: &[Result<impl SlopeAssessor<'p>, Diagnostics>],
    progress: &(dyn Fn(usize, usize) + Sync),
) -> PortfolioResults {
    let done = std::sync::atomic::AtomicUsize::new(0);
    let assess_chunk = |slopes: &[qra_model::Slope]| {
        let mut losses: BTreeMap<u64, Frequency> = BTreeMap::new();
        let assess = |slope: &qra_model::Slope| match slope
            .model
            .map(|at| &prepared[at])
            .filter(|_| slope.errors.is_empty())
        {
            Some(Ok(model)) => model.assess(slope, &mut |loss| {
                *losses.entry(loss.fatalities.to_bits()).or_default() += loss.frequency
            }),
            Some(Err(_)) => Err(Vec::new()),
            None => Err(slope.errors.clone()),
        };
        let outcomes: Vec<Result<Assessed, Vec<Diagnostic>>> = slopes.iter().map(assess).collect();
        progress(
            done.fetch_add(slopes.len(), std::sync::atomic::Ordering::Relaxed) + slopes.len(),
            portfolio.slopes.len(),
        );
        (outcomes, losses)
    };
    let (outcomes, losses): (Vec<_>, Vec<_>) = portfolio.slopes.par_chunks(CHUNK).map(assess_chunk).unzip();
    let fn_curve = FnCurve::new(
        losses.into_iter().flatten().map(|(n, frequency)| Loss { frequency, fatalities: f64::from_bits(n) }),
    );

    let (mut errors, mut warnings) = (Diagnostics::default(), portfolio.warnings.clone());
    for model in prepared {
        model
            .as_ref()
            .map(|model| warnings.append(model.warnings().clone()))
            .unwrap_or_else(|faults| errors.append(faults.clone()));
    }
    let (mut assessed, mut not_assessed, mut defaults, mut notes) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for ((index, slope), outcome) in portfolio.slopes.iter().enumerate().zip(outcomes.into_iter().flatten()) {
        match outcome {
            Ok(mut found) => {
                let row = slope.row.map_or_else(String::new, |row| format!("row {row}, "));
                let mut note = |message: String| {
                    notes
                        .push(Diagnostic::warning(format!("{row}`{}`: {message}", slope.id)).at(&slope.place))
                };
                for (column, value) in found.defaults.drain(..) {
                    note(format!(
                        "the column `{column}` is empty, so the model's value of {} is used",
                        as_given(value)
                    ));
                    defaults.push(record!(DefaultedCell {
                        id: slope.id.clone(),
                        row: slope.row,
                        column: column.to_owned(),
                        value,
                    }));
                }
                assessed.push((index, found));
            }
            Err(faults) => {
                let of_model = slope
                    .model
                    .filter(|_| faults.is_empty())
                    .map(|at| format!("its model {} has errors", portfolio.models[at].path));
                not_assessed.push(record!(Unassessed {
                    id: slope.id.clone(),
                    row: slope.row,
                    reasons: faults.iter().map(|fault| fault.message.clone()).chain(of_model).collect(),
                }));
                faults.into_iter().for_each(|fault| errors.push(fault));
            }
        }
    }
    notes.splice(..0, warnings_of_slopes(portfolio, &assessed));
    if notes.len() > LISTED_WARNINGS {
        let more = notes.split_off(LISTED_WARNINGS).len();
        warnings.push(
            Diagnostic::warning(format!("there are {more} more warnings for single slopes"))
                .hint("the results list every empty cell, and each slope's warnings"),
        );
    }
    notes.into_iter().for_each(|note| warnings.push(note));

    assessed.sort_by(|(first, a), (second, b)| {
        b.pll.total_cmp(&a.pll).then_with(|| portfolio.slopes[*first].id.cmp(&portfolio.slopes[*second].id))
    });
    let pll = assessed.iter().rev().fold(0.0, |sum, (_, slope)| sum + slope.pll);
    let slopes = totals::rank(portfolio, &assessed, pll);
    let share_below_one = if pll > 0.0 { fn_curve.pll_below(1.0) / pll } else { 0.0 };
    if let count @ 1.. = slopes.iter().filter(|slope| slope.below_one).count() {
        let message = format!(
            "on {count} of the slopes, scenarios with an expected loss below one death (N < 1) carry risk \
             that an F-N chart of expected deaths cannot show: {} of the total",
            percent(share_below_one)
        );
        warnings.push(
            Diagnostic::warning(message)
                .hint("a verdict counts whole deaths too, unless its model fixes the basis"),
        );
    }
    let mut counts = vec![0; prepared.len()];
    assessed
        .iter()
        .filter_map(|(index, _)| portfolio.slopes[*index].model)
        .for_each(|model| counts[model] += 1);
    let models = prepared.iter().zip(counts).filter_map(|(model, slopes)| {
        let mut described = model.as_ref().ok()?.describe();
        described.slopes = slopes;
        Some(described)
    });
    record!(PortfolioResults {
        format: FORMAT,
        project: portfolio.header.clone(),
        complete: not_assessed.is_empty(),
        pll,
        fn_curve,
        share_below_one,
        verdicts: totals::by_verdict(&slopes, pll),
        concentration: [0.5, 0.9].map(|share| {
            slopes.iter().position(|slope| slope.cumulative_share >= share).map_or(0, |at| at + 1)
        }),
        totals: portfolio
            .grouped
            .iter()
            .map(|&column| {
                (portfolio.headings[column].clone(), totals::by_column(portfolio, column, &slopes, pll))
            })
            .collect(),
        models: models.collect(),
        geographic: portfolio.geographic,
        programme: programme::plan(portfolio, &assessed, pll, &mut warnings),
        slopes,
        not_assessed,
        defaults,
        warnings,
        errors,
    })
}

/// Each once, with the slopes that have it. Those of the most slopes come first.
fn warnings_of_slopes(portfolio: &Portfolio, assessed: &[(usize, Assessed)]) -> Vec<Diagnostic> {
    const NAMED: usize = 3;
    let mut holders: indexmap::IndexMap<&str, Vec<&qra_model::Slope>> = indexmap::IndexMap::new();
    for (index, found) in assessed {
        // The risk below one death has one warning for the whole portfolio.
        for warning in found.warnings.iter().filter(|&warning| found.below_one.as_ref() != Some(warning)) {
            holders.entry(warning).or_default().push(&portfolio.slopes[*index]);
        }
    }
    holders.sort_by(|_, a, _, b| b.len().cmp(&a.len()));
    let warning = |(message, slopes): (&str, Vec<&qra_model::Slope>)| {
        let ids: Vec<String> = slopes.iter().take(NAMED).map(|slope| format!("`{}`", slope.id)).collect();
        let subject = match (&slopes[..], ids.join(", ")) {
            ([only], id) => only.row.map_or_else(|| id.clone(), |row| format!("row {row}, {id}")),
            (few, ids) if few.len() <= NAMED => format!("the slopes {ids}"),
            (many, ids) => format!("the slopes {ids} and {} more", as_given((many.len() - NAMED) as f64)),
        };
        Diagnostic::warning(format!("{subject}: {message}")).at(&slopes[0].place)
    };
    holders.into_iter().map(warning).collect()
}
