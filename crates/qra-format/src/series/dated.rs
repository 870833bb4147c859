//! A dated record to its annual maxima, with the warnings on its dates and its incomplete years.

use std::cmp::Ordering;
use std::collections::HashSet;

use qra_series::annual_maxima::{Interval, Peak, Reading, Year, years};
use qra_series::dating::{Dating, series_column};
use qra_source::Diagnostic;

use super::columns::Line;
use crate::item::{Item, Value};
use crate::reader::Reader;
use crate::table::OpenTable;

/// The share of its values that a year must have, unless the project says.
const COMPLETE: f64 = 0.9;

impl Reader<'_> {
    /// None after an error, and `Some(None)` for a table of maxima.
    pub(super) fn dating(&mut self, item: &Item, open: &OpenTable, column: usize) -> Option<Option<Dating>> {
        let named = item.get("date").map(|date| {
            if let Value::List(parts) = &date.value { parts } else { std::slice::from_ref(date) }
        });
        let found = match named {
            Some(parts) => Some(Dating::of_columns(
                &open.table,
                parts.iter().map(|part| self.place_of(open, part)).collect::<Option<_>>()?,
            )),
            None if item.flag("as_maxima") == Some(true) || !self.manner.rules.are_current() => None,
            None => Dating::find(&open.table, column),
        };
        let idle = ["year_starts", "complete", "day_first"].into_iter().find(|key| item.get(key).is_some());
        let error = match (&found, idle) {
            (None, Some(key)) => Diagnostic::error(format!("`{key}` needs `date`")).at(&item.get(key)?.key_place),
            (Some(Dating::Parts(parts)), _) if parts.len() == 1 && (named.is_none() || item.get("year_starts").is_some()) => {
                Diagnostic::error(format!("{} has many rows for each year, but no dates", open.table.account.file))
                    .at(&open.place)
                    .hint("set `date` to take each year's largest, `where` to choose a station, or `as_maxima = true` to fit them all")
            }
            _ => return Some(found),
        };
        self.report(error);
        None
    }

    pub(super) fn maxima_of_years(
        &mut self,
        item: &Item,
        open: &mut OpenTable,
        dating: &Dating,
        lines: &[Line],
    ) -> Option<Vec<Peak>> {
        let complete = item.number("complete").unwrap_or(COMPLETE);
        if !(0.0..=1.0).contains(&complete) {
            self.report(
                Diagnostic::error("`complete` is a share, from 0 to 1").at(&item.get("complete")?.place),
            );
            return None;
        }
        dating.columns().iter().for_each(|&column| open.table.record_use(column, "date"));
        let (mut readings, mut errors) = (Vec::new(), Vec::new());
        for (line, date) in lines.iter().zip(dating.dates(&open.table, item.flag("day_first"))) {
            match (date, line.values.as_ref().and_then(|values| values.first().copied())) {
                (Ok(date), value) => readings.push(Reading { row: line.row, date, value }),
                // Some records give every month 31 days, and leave the spare ones empty.
                (Err(_), None) => {}
                (Err(undated), Some(_)) => {
                    errors.push(
                        Diagnostic::error(undated.message)
                            .at(&open.source.line(line.row))
                            .maybe_hint(undated.hint),
                    );
                }
            }
        }
        self.refuse_rows(open, errors)?;
        if let Some(column) = series_column(&open.table, dating, &readings) {
            let (heading, file) = (open.table.heading(column), &open.table.account.file);
            let message = format!("{file} has each date more than once, for different values of `{heading}`");
            let key = if open.table.headers[column].is_empty() {
                (column + 1).to_string()
            } else {
                format!("{heading:?}")
            };
            self.report(
                Diagnostic::error(message)
                    .at(&open.place)
                    .hint(format!("choose one with `where = {{ {key} = … }}`")),
            );
            return None;
        }
        let interval = Interval::of(&readings);
        let starts = item.number("year_starts").map_or(1, |month| month as i8);
        let years = years(&readings, interval, starts, complete);
        self.tell_of_years(open, &years, complete, starts)?;
        let file = &open.table.account.file;
        // Hourly values run on; a second station's start again.
        let turns = |order| {
            readings.windows(2).find(|pair| pair[0].date.cmp(&pair[1].date) == order).map(|pair| pair[1].row)
        };
        let days: HashSet<_> = readings.iter().map(|reading| reading.date).collect();
        if let Some(row) = turns(Ordering::Less)
            .zip(turns(Ordering::Greater))
            .map(|(a, b)| a.max(b))
            .filter(|_| days.len() < readings.len())
        {
            let warning = Diagnostic::warning(format!(
                "the dates in {file} start again in row {row}, and the largest value of all is taken"
            ));
            self.report(
                warning
                    .at(&open.source.line(row))
                    .hint("if it has several stations, choose one with `where`"),
            );
        }
        if interval == Interval::Irregular {
            let message = format!(
                "{file} is neither daily nor monthly, so whether its years are complete cannot be told"
            );
            self.report(Diagnostic::warning(message).at(&open.place));
        }
        Some(years.iter().filter(|year| year.is_used).filter_map(|year| year.peak).collect())
    }

    fn tell_of_years(
        &mut self,
        open: &mut OpenTable,
        years: &[Year],
        complete: f64,
        starts: i8,
    ) -> Option<()> {
        let name = |year: &Year| {
            let number = if starts == 1 {
                year.number.to_string()
            } else {
                format!("{}/{:02}", year.number, (year.number + 1) % 100)
            };
            format!("{number} ({}%)", (100.0 * year.covered).floor())
        };
        let names = |test: &dyn Fn(&Year) -> bool| {
            years.iter().filter(|year| test(year)).map(name).collect::<Vec<_>>().join(", ")
        };
        let (account, used) = (&mut open.table.account, years.iter().filter(|year| year.is_used).count());
        account.steps.push(format!("the largest value is taken from each of {used} years"));
        let parts = [
            ("left out", names(&|year| !year.is_used)),
            ("kept for their high maximum", names(&|year| year.is_used && year.covered < complete)),
            ("kept", names(&|year| year.is_used && (complete..1.0).contains(&year.covered))),
        ];
        let parts: Vec<String> = parts
            .iter()
            .filter(|(_, names)| !names.is_empty())
            .map(|(what, names)| format!("{what}: {names}"))
            .collect();
        let hint = "`complete` is the share of its values that a year must have; 0 keeps every year";
        if used < 2 {
            let error = Diagnostic::error(format!(
                "{} has fewer than two complete years; {}",
                account.file,
                parts.join("; ")
            ));
            self.report(error.at(&open.place).hint(hint));
            return None;
        } else if !parts.is_empty() {
            let message = format!(
                "{} has incomplete years, each named with the share that it has; {}",
                account.file,
                parts.join("; ")
            );
            self.report(Diagnostic::warning(message).at(&open.place).hint(hint));
        }
        Some(())
    }
}
