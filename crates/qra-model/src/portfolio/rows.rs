//! A register's rows to slopes.

use qra_format::{Date, OpenTable};
use qra_source::{Diagnostic, did_you_mean};
use qra_table::{Problem, Row, parse_date};

use crate::portfolio::columns::Roles;
use crate::portfolio::register::{Portfolio, Slope};

pub(super) fn read(
    open: &OpenTable,
    roles: &Roles,
    portfolio: &Portfolio,
    day_first: Option<bool>,
) -> Vec<Slope> {
    let table = &open.table;
    let coordinates = roles.location.iter().flatten().map(|&at| (at, None));
    let numbers = table.numbers(&roles.parameters.iter().copied().chain(coordinates).collect::<Vec<_>>());
    let slope = |(index, row): (usize, &Row)| {
        let place = open.source.line(row.number);
        let text = |at: usize| {
            Some(row.cell(at)).filter(|cell| !cell.is_missing()).map(|cell| cell.text().into_owned())
        };
        let mut slope = Slope {
            id: text(roles.id).unwrap_or_default(),
            name: roles.name.and_then(text),
            model: None,
            row: Some(row.number),
            place: place.clone(),
            values: Vec::new(),
            cells: (0..table.headers.len()).map(|at| text(at).unwrap_or_default()).collect(),
            location: None,
            date: None,
            errors: Vec::new(),
        };
        let fault = |message: String, hint: Option<String>| {
            Diagnostic::error(format!("row {}: {message}", row.number)).at(&place).maybe_hint(hint)
        };
        let located = |problem: Problem| fault(problem.message, problem.hint);
        if let Err(problem) = table.check_width(row) {
            slope.errors.push(located(problem));
            return slope;
        }
        let in_column = |at: usize, what: &str, hint: &str| {
            fault(format!("the column `{}` {what}", table.headers[at]), Some(hint.to_owned()))
        };

        if slope.id.is_empty() {
            slope.errors.push(in_column(roles.id, "is empty", "give the slope an id"));
        } else if ["total", "totals", "grand total", "subtotal", "sum", "average", "mean"]
            .contains(&slope.id.to_lowercase().trim_end_matches(':'))
        {
            slope.errors.push(in_column(
                roles.id,
                &format!("has `{}`, so this seems to be no slope", slope.id),
                "remove the row from the register",
            ));
        }
        let choices =
            &portfolio.models[..portfolio.models.len().saturating_sub(usize::from(roles.has_default_model))];
        slope.model = match roles.model.map(|at| (at, text(at))) {
            Some((at, chosen)) if chosen.is_some() || !roles.has_default_model => {
                let chosen = chosen.unwrap_or_default();
                let found = choices.iter().position(|model| model.name == chosen).or_else(|| {
                    choices.iter().position(|model| model.name.to_lowercase() == chosen.to_lowercase())
                });
                let hint = || did_you_mean(&chosen, choices.iter().map(|model| model.name.as_str()));
                slope.errors.extend(found.is_none().then(|| {
                    in_column(at, &format!("has `{chosen}`, which is not under [models]"), &hint())
                }));
                found
            }
            _ => Some(choices.len()),
        };
        slope.values = numbers
            .iter()
            .map(|column| {
                column[index]
                    .clone()
                    .map_err(|problem| slope.errors.push(located(problem)))
                    .unwrap_or_default()
            })
            .collect();
        if let Some([x, y]) = roles.location {
            slope.location = match slope.values.split_off(roles.parameters.len())[..] {
                [Some(lon), Some(lat)] if portfolio.geographic && (lon.abs() > 180.0 || lat.abs() > 90.0) => {
                    slope.errors.push(in_column(
                        if lon.abs() > 180.0 { x } else { y },
                        "is not in degrees on the globe",
                        "longitude runs to ±180, and latitude to ±90",
                    ));
                    None
                }
                [x, y] => x.zip(y),
                _ => None,
            };
        }
        if let Some((at, written)) = roles.date.and_then(|at| Some((at, text(at)?))) {
            match parse_date(&written, day_first) {
                Ok((year, month, day)) => slope.date = Some(Date { year, month, day }),
                Err(why) => slope.errors.push(in_column(
                    at,
                    &format!("cannot be read: {why}"),
                    "write the year first, or set `day_first`",
                )),
            }
        }
        slope
    };
    table.rows.iter().enumerate().map(slope).collect()
}
