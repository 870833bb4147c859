//! The working behind the numbers: limit states, floods and built-in functions.

use qra_results::{Argument, Derivation, Flood, LimitState, Reliability, Results, UseContext};
use qra_wording::{Wording, capitalised};
use serde::Serialize;

use crate::listed::CASES;

/// With more uses than this, one is worked and all are tabulated.
pub const WORKED: usize = 3;

#[derive(Serialize)]
pub(crate) struct LimitStateView<'a> {
    /// The general case, if there is one, and then the others.
    pub cases: Vec<Case<'a>>,
    /// The same in the order by which the charts number them.
    pub charted: Vec<Case<'a>>,
    pub by_load: bool,
    pub is_checked: bool,
    pub has_sensitivities: bool,
}

#[derive(Serialize)]
pub(crate) struct Case<'a> {
    /// Its hazard and its load range; empty if it has neither.
    pub name: String,
    /// Of the margin or the factor of safety.
    pub mean: Option<f64>,
    pub deviation: Option<f64>,
    #[serde(flatten)]
    pub found: &'a Reliability,
}

impl<'a> LimitStateView<'a> {
    pub(crate) fn of(results: &Results, state: &'a LimitState) -> Self {
        let all = || state.general.iter().chain(&state.cases);
        let case = |found: &'a Reliability| {
            let hazard =
                found.hazard.as_ref().and_then(|id| results.hazards.get(id)).map(|it| it.title.as_str());
            let parts: Vec<&str> =
                hazard.into_iter().chain(found.load.as_deref()).filter(|it| !it.is_empty()).collect();
            let (mean, deviation) = found.moments.unzip();
            Case { name: parts.join(", "), mean, deviation, found }
        };
        let mut cases: Vec<Case> = all().map(case).collect();
        // The likeliest is always among those that are listed.
        let likeliest = (0..cases.len())
            .max_by(|&a, &b| cases[a].found.probability.total_cmp(&cases[b].found.probability));
        if let Some(likeliest) = likeliest.filter(|&at| at >= CASES) {
            cases.swap(CASES - 1, likeliest);
        }
        Self {
            charted: all().map(case).collect(),
            cases,
            by_load: all().any(|case| case.load.is_some()),
            is_checked: state.expression.is_some() && all().any(|case| case.check.is_some()),
            has_sensitivities: all().any(|case| !case.sensitivities.is_empty()),
        }
    }
}

/// A function's uses as a table.
#[derive(Serialize)]
pub(crate) struct Uses<'a> {
    pub columns: Vec<Column>,
    /// None stands for an argument that a use leaves out. The result is always last.
    pub rows: Vec<Vec<Option<&'a Argument>>>,
    /// For each, the input and the hazards that it serves.
    pub purposes: Vec<String>,
    /// How many of the first have their equation with the numbers put in.
    pub worked: usize,
}

#[derive(Serialize)]
pub(crate) struct Column {
    pub heading: String,
    pub has_words: bool,
}

impl<'a> Uses<'a> {
    pub(crate) fn of(results: &Results, wording: &Wording, derivation: &'a Derivation) -> Self {
        let longest =
            derivation.uses.iter().max_by_key(|arguments| arguments.len()).map_or(&[][..], Vec::as_slice);
        let units = derivation.contexts.first().map_or(&[][..], |it| &it.units);
        let has_one_system = derivation.contexts.iter().all(|it| it.units == units);
        let purpose = |context: &UseContext| {
            let hazards: Vec<&str> = context
                .hazards
                .iter()
                .filter_map(|id| Some(&*results.hazards.get(id)?.title))
                .take(4)
                .collect();
            let input = context.input.as_ref().map(|key| wording.input(key)).unwrap_or_default();
            let more = if context.hazards.len() > hazards.len() { "; …" } else { "" };
            match hazards[..] {
                [only] if input.ends_with(only) => input,
                [] => input,
                _ if input.is_empty() => hazards.join("; ") + more,
                _ => format!("{input} ({}{more})", hazards.join("; ")),
            }
        };
        let worked = derivation.contexts.iter().take_while(|it| it.worked.is_some()).count();
        let row = |arguments: &'a Vec<Argument>| {
            let (result, given) = arguments.split_last()?;
            let left_out = std::iter::repeat_n(None, longest.len() - arguments.len());
            Some(given.iter().map(Some).chain(left_out).chain([Some(result)]).collect())
        };
        let column = |(at, argument): (usize, &Argument)| {
            let unit = units.get(at).copied().flatten().filter(|_| has_one_system && at + 1 < longest.len());
            Column { heading: heading(argument.name, unit), has_words: argument.word.is_some() }
        };
        Self {
            purposes: derivation.contexts.iter().map(purpose).collect(),
            worked: if derivation.uses.len() > WORKED { worked.min(1) } else { worked },
            columns: longest.iter().enumerate().map(column).collect(),
            rows: derivation.uses.iter().filter_map(row).collect(),
        }
    }
}

/// A symbol of one letter keeps its case. A name that ends in its unit loses that.
fn heading(name: &str, unit: Option<&str>) -> String {
    let bare = ["_m", "_kmh", "_minutes"]
        .iter()
        .find_map(|end| name.strip_suffix(end))
        .filter(|_| unit.is_some())
        .unwrap_or(name);
    let words =
        if bare.len() > 1 { capitalised(&bare.replace('_', " ").to_lowercase()) } else { bare.to_owned() };
    unit.filter(|unit| !words.to_lowercase().contains(unit) || unit.len() < 3)
        .map_or_else(|| words.clone(), |unit| format!("{words}, {unit}"))
}

pub(crate) fn has_own_rates(flood: &Flood) -> bool {
    flood.rows.iter().any(|row| row.own_rates)
}
