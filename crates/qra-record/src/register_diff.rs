//! Two years of a register: the slopes that came, went, or moved between verdicts.

use std::collections::BTreeMap;

use qra_model::{Column, Portfolio, Slope};
use serde_json::Value;

use crate::json::items;
use crate::record::{Kind, Record};

/// The verdict of a slope that has none.
const NOT_ASSESSED: &str = "not assessed";

/// A slope that is not as it was.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SlopeChange {
    /// Its id.
    pub id: String,
    /// What it was; none if it is new.
    pub old: Option<Standing>,
    /// What it is; none if it has gone.
    pub new: Option<Standing>,
    /// If it has moved, the columns in which it has changed, those that decide first.
    pub columns: Vec<ColumnChange>,
    /// Whether a change in its model would have moved it without them.
    pub is_moved_by_model: bool,
}

/// A slope in one year.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Standing {
    /// The name of its verdict.
    pub verdict: String,
    /// Its potential loss of life, if it was assessed.
    pub pll: Option<f64>,
}

/// A cell that has changed.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ColumnChange {
    /// Its heading.
    pub heading: String,
    /// What it was; empty if it was.
    pub old: String,
    /// What it is.
    pub new: String,
    /// Whether this change alone, made or undone, makes or undoes the move.
    pub decides: bool,
}

fn standings(results: &Value) -> BTreeMap<&str, Standing> {
    let list = |key: &str| items(&results[key]);
    let assessed = list("slopes").map(|it| (it, it["verdict_name"].as_str().unwrap_or("not judged")));
    let all = list("not_assessed").map(|it| (it, NOT_ASSESSED)).chain(assessed);
    let standing =
        |(it, verdict): (&Value, &str)| Standing { verdict: verdict.into(), pll: it["pll"].as_f64() };
    all.filter_map(|it| Some((it.0["id"].as_str().filter(|id| !id.is_empty())?, standing(it)))).collect()
}

/// None unless both are portfolios. `results` are theirs.
pub(crate) fn slope_changes(records: [&Record; 2], results: &[Value; 2]) -> Option<Vec<SlopeChange>> {
    records.iter().all(|it| it.kind == Kind::Portfolio).then_some(())?;
    let [old, new] = results.each_ref().map(standings);
    let ids = old.keys().chain(new.keys().filter(|id| !old.contains_key(*id)));
    let change = |id: &&str| {
        let [old, new] = [&old, &new].map(|it| it.get(id).cloned());
        let is_same = old.as_ref().zip(new.as_ref()).is_some_and(|(old, new)| old.verdict == new.verdict);
        (!is_same).then(|| SlopeChange {
            id: (*id).into(),
            old,
            new,
            columns: Vec::new(),
            is_moved_by_model: false,
        })
    };
    let mut changes: Vec<SlopeChange> = ids.filter_map(change).collect();
    let mut moved: Vec<_> = changes.iter_mut().filter(|it| it.old.is_some() && it.new.is_some()).collect();
    if !moved.is_empty()
        && let [Ok(old), Ok(new)] = records.map(|it| Portfolio::read(&it.files, &it.main))
    {
        find_causes(&mut moved, &old, new);
    }
    Some(changes)
}

/// What a trial is for: a slope, and one of its changes or else all of them.
struct Trial {
    slope: usize,
    column: Option<usize>,
    /// True if the change is made to last year's row; false if it is undone in this year's.
    is_made: bool,
}

/// Each change is tried alone on this year's models: made to last year's row, and undone in this year's.
fn find_causes(moved: &mut [&mut SlopeChange], old: &Portfolio, mut new: Portfolio) {
    let (mut trials, mut rows) = (Vec::new(), Vec::new());
    // A column that has gone is as one that is empty.
    let is_gone = |column: &&Column| new.columns.iter().all(|it| it.parameter != column.parameter);
    let gone = Vec::from_iter(old.columns.iter().filter(is_gone).cloned());
    new.columns.extend(gone);
    new.slopes.iter_mut().for_each(|it| it.values.resize(new.columns.len(), None));
    let [before, after] = [old, &new].map(|it| BTreeMap::from_iter(it.slopes.iter().map(|it| (&*it.id, it))));
    for (at, change) in moved.iter_mut().enumerate() {
        let Some((&was, &is)) = before.get(&*change.id).zip(after.get(&*change.id)) else { continue };
        let earlier = as_it_was(old, was, &new, is);
        let mut try_row = |row: Slope, column, is_made| {
            rows.push(row);
            trials.push(Trial { slope: at, column, is_made });
        };
        for part in (0..new.columns.len()).map(Some).chain([None]) {
            let [old, now] = [(old, was), (&new, is)]
                .map(|(portfolio, row)| cell(portfolio, row, part.map(|it| &*new.columns[it].parameter)));
            if old != now {
                let heading = part.map_or("model", |it| &new.columns[it].heading).to_owned();
                try_row(with_part(&earlier, is, part), Some(change.columns.len()), true);
                try_row(with_part(is, &earlier, part), Some(change.columns.len()), false);
                change.columns.push(ColumnChange { heading, old, new: now, decides: false });
            }
        }
        try_row(earlier, None, false);
    }
    new.slopes = rows;
    new.brief.shared_hazards.clear();
    new.budget = Some(0.0);
    let mut verdicts = vec![NOT_ASSESSED.to_owned(); trials.len()];
    for slope in qra_analysis::assess_portfolio(&new, &|_, _| {}).slopes {
        verdicts[slope.index] = slope.verdict_name.unwrap_or("not judged".into());
    }
    for (Trial { slope, column, is_made }, verdict) in trials.into_iter().zip(verdicts) {
        let change = &mut moved[slope];
        let is_as_now = change.new.as_ref().is_some_and(|it| it.verdict == verdict);
        match column {
            Some(at) => change.columns[at].decides |= is_as_now == is_made,
            // It is the last of its slope's trials.
            None => {
                change.is_moved_by_model = change.old.as_ref().is_some_and(|it| it.verdict != verdict);
                change.columns.iter_mut().for_each(|it| it.decides &= !is_as_now);
                change.columns.sort_by_key(|it| !it.decides);
            }
        }
    }
}

fn value(portfolio: &Portfolio, row: &Slope, parameter: &str) -> Option<f64> {
    *row.values.get(portfolio.columns.iter().position(|it| it.parameter == parameter)?)?
}

/// A parameter's value in a row, or else the name of its model.
fn cell(portfolio: &Portfolio, row: &Slope, parameter: Option<&str>) -> String {
    let found = match parameter {
        Some(name) => value(portfolio, row, name).map(|it| it.to_string()),
        None => row.model.map(|at| portfolio.models[at].name.clone()),
    };
    found.unwrap_or_default()
}

/// Last year's row in this year's register.
fn as_it_was(old: &Portfolio, was: &Slope, new: &Portfolio, is: &Slope) -> Slope {
    let (mut row, model) = (is.clone(), cell(old, was, None));
    row.values = new.columns.iter().map(|it| value(old, was, &it.parameter)).collect();
    row.model = new.models.iter().position(|it| it.name == model).or(is.model);
    row.errors.clone_from(&was.errors);
    row
}

/// A row with one value, or else the model, of another.
fn with_part(row: &Slope, from: &Slope, part: Option<usize>) -> Slope {
    let mut row = row.clone();
    match part {
        Some(at) => {
            row.values.get_mut(at).into_iter().for_each(|it| *it = from.values.get(at).copied().flatten())
        }
        None => row.model = from.model,
    }
    row
}
