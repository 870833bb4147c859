//! The working behind the numbers: limit states, floods and built-in functions.

use qra_results::{Argument, Derivation, Flood, LimitState, Reliability, Results};
use serde::Serialize;

#[derive(Serialize)]
pub(super) struct LimitStateView<'a> {
    /// The general case, if there is one, and then the others.
    pub cases: Vec<Case<'a>>,
    pub by_load: bool,
    pub is_checked: bool,
    pub has_sensitivities: bool,
}

#[derive(Serialize)]
pub(super) struct Case<'a> {
    /// Its hazard and its load range; empty if it has neither.
    pub name: String,
    /// Of the margin or the factor of safety.
    pub mean: Option<f64>,
    pub deviation: Option<f64>,
    #[serde(flatten)]
    pub found: &'a Reliability,
}

impl<'a> LimitStateView<'a> {
    pub(super) fn of(results: &Results, state: &'a LimitState) -> Self {
        let all = || state.general.iter().chain(&state.cases);
        let case = |found: &'a Reliability| {
            let hazard =
                found.hazard.as_ref().and_then(|id| results.hazards.get(id)).map(|it| it.title.as_str());
            let parts: Vec<&str> =
                hazard.into_iter().chain(found.load.as_deref()).filter(|it| !it.is_empty()).collect();
            let (mean, deviation) = found.moments.unzip();
            Case { name: parts.join(", "), mean, deviation, found }
        };
        Self {
            cases: all().map(case).collect(),
            by_load: all().any(|case| case.load.is_some()),
            is_checked: state.expression.is_some() && all().any(|case| case.check.is_some()),
            has_sensitivities: all().any(|case| !case.sensitivities.is_empty()),
        }
    }
}

/// A function's uses as a table.
#[derive(Serialize)]
pub(super) struct Uses<'a> {
    pub columns: Vec<Column>,
    /// None stands for an argument that a use leaves out. The result is always last.
    pub rows: Vec<Vec<Option<&'a Argument>>>,
}

#[derive(Serialize)]
pub(super) struct Column {
    pub heading: String,
    pub has_words: bool,
}

impl<'a> Uses<'a> {
    pub(super) fn of(derivation: &'a Derivation) -> Self {
        let longest =
            derivation.uses.iter().max_by_key(|arguments| arguments.len()).map_or(&[][..], Vec::as_slice);
        let row = |arguments: &'a Vec<Argument>| {
            let (result, given) = arguments.split_last()?;
            let left_out = std::iter::repeat_n(None, longest.len() - arguments.len());
            Some(given.iter().map(Some).chain(left_out).chain([Some(result)]).collect())
        };
        let column = |argument: &Argument| Column {
            heading: heading(argument.name),
            has_words: argument.word.is_some(),
        };
        Self {
            columns: longest.iter().map(column).collect(),
            rows: derivation.uses.iter().filter_map(row).collect(),
        }
    }
}

/// A symbol of one letter keeps its case.
fn heading(name: &str) -> String {
    match name.split_at_checked(1) {
        Some((first, rest)) if !rest.is_empty() => {
            first.to_uppercase() + &rest.replace('_', " ").to_lowercase()
        }
        _ => name.to_owned(),
    }
}

pub(super) fn has_own_rates(flood: &Flood) -> bool {
    flood.rows.iter().any(|row| row.own_rates)
}
