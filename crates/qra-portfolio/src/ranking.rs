//! Every slope assessed, and ranked by its risk.

use std::collections::BTreeMap;

use qra_model::{Diagnostic, Diagnostics, FORMAT, Portfolio};
use qra_results::{DefaultedCell, PortfolioResults, Unassessed, record};
use qra_stats::{as_given, percent};

use crate::assessed::{Assessed, EmptyCell, SlopeAssessor};
use crate::batches::assess_all;
use crate::{programme, totals};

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
    let (mut outcomes, mut sums) = assess_all(portfolio, prepared, &BTreeMap::new(), progress);
    let dissenters = sums.terms.dissenters(portfolio);
    if !dissenters.is_empty() {
        // What they added cannot be taken out again.
        (outcomes, sums) = assess_all(portfolio, prepared, &dissenters, progress);
    }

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
                for EmptyCell { column, value, is_read } in found.defaults.drain(..) {
                    if is_read {
                        note(format!(
                            "the column `{column}` is empty, so the model's value of {} is used",
                            as_given(value)
                        ));
                    }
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
                    location: slope.location,
                    shape: slope.shape.clone(),
                    attributes: totals::attributes(portfolio, slope),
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
    let programme = programme::plan(portfolio, &assessed, pll, &mut warnings);
    let slopes = totals::rank(portfolio, &assessed, pll, programme.as_ref());
    let unjudged = Vec::from_iter(slopes.iter().filter(|it| it.region.is_none()));
    if let Some(first) = unjudged.first().filter(|_| unjudged.len() < slopes.len()) {
        let message = format!(
            "{} of the slopes, such as `{}`, have no verdict, so none of them is counted as above a limit",
            unjudged.len(),
            first.id
        );
        warnings.push(
            Diagnostic::warning(message).hint(format!("give the model `{}` its `criteria`", first.model)),
        );
    }
    if sums.is_partly_sampled {
        let message = "the total has no range, because a model with uncertain inputs takes no samples";
        warnings.push(Diagnostic::warning(message).hint("raise `samples` under its [uncertainty]"));
    }
    let uncertainty = sums.range(slopes.iter().rev().map(|it| it.mean_pll.unwrap_or(it.pll)).sum());
    let (fn_curve, mut shared) = sums.curves();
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
    for hazard in shared.iter_mut().flat_map(|it| &mut it.hazards) {
        let used = portfolio.models.iter().zip(&counts).filter(|(_, count)| **count > 0);
        let others = used.flat_map(|(it, _)| &it.project).filter(|it| !it.hazards.contains_key(&hazard.id));
        hazard.models_without = others.map(|it| it.header.title.clone()).collect();
    }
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
        uncertainty,
        fn_curve,
        shared,
        share_below_one,
        verdicts: totals::by_verdict(&slopes, pll),
        concentration: [0.5, 0.9].map(|share| {
            slopes.iter().position(|slope| slope.cumulative_share >= share - 1e-12).map_or(0, |at| at + 1)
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
        epsg: portfolio.epsg,
        background: portfolio.background.clone(),
        programme,
        slopes,
        not_assessed,
        defaults,
        warnings,
        errors,
    })
}

/// Each warning once, with the slopes that have it. Those of the most slopes come first.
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
