//! Columns of dates.

use jiff::civil::Date;
use qra_notation::{parse_date, spelled_out};

use crate::row::{Problem, Row};
use crate::table::Table;

impl Table {
    /// A cell's date. In a record, a month stands for its first day.
    pub fn date(&self, text: &str, day_first: Option<bool>) -> Result<Date, String> {
        let abridged = || spelled_out(text, self.is_series).filter(|_| self.settings.rules.are_current());
        let (year, month, day) =
            parse_date(text, day_first).or_else(|why| parse_date(&abridged().ok_or(why)?, day_first))?;
        Date::new(year as i16, month as i8, day as i8).map_err(|error| error.to_string())
    }

    /// A column's dates, row by row; none where a cell is missing.
    ///
    /// Unless it is given, the order of day and month is the one that the column's own dates show. Where they
    /// show both, or neither, each date that depends on it is refused.
    pub fn dates(&self, column: usize, day_first: Option<bool>) -> Vec<Result<Option<Date>, Problem>> {
        let readings =
            |row: &Row| [true, false].map(|order| self.date(&row.cell(column).text(), Some(order)).ok());
        let first_with = |only: [bool; 2]| {
            let is_asked = day_first.is_none() && self.settings.rules.are_current();
            self.rows.iter().filter(|_| is_asked).find(|row| readings(row).map(|it| it.is_some()) == only)
        };
        let (shows_day, shows_month) = (first_with([true, false]), first_with([false, true]));
        let order =
            day_first.or((shows_day.is_some() != shows_month.is_some()).then_some(shows_day.is_some()));
        let read = |row: &Row| {
            if self.lacks_value(row, column) {
                return Ok(None);
            }
            self.check_cell(row, column)?;
            let refuse = |why: String| {
                let problem =
                    Problem::new(format!("the column `{}` cannot be read: {why}", self.heading(column)));
                problem.in_row(row.number).hint("write the year first, or set `day_first`")
            };
            match (shows_day, shows_month) {
                (Some(day), Some(month)) if matches!(readings(row), [one, other] if one != other) => {
                    Err(refuse(format!(
                        "row {} has the day first, but row {} has the month first",
                        day.number, month.number
                    )))
                }
                _ => self.date(&row.cell(column).text(), order).map(Some).map_err(refuse),
            }
        };
        self.rows.iter().map(read).collect()
    }
}
