//! Columns of numbers.

use qra_notation::no_data::{self, Code};
use qra_notation::{Readings, says_magnitude, says_return_period, text_readings, unit_of};
use qra_spreadsheet::Scale;

use crate::account::list_of_rows;
use crate::row::{Cell, Problem, Row};
use crate::table::Table;

/// One column's numbers.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct NumberColumn {
    /// Row by row; none where a cell is missing.
    pub values: Vec<Result<Option<f64>, Problem>>,
    /// As in [`Account`](crate::Account).
    pub decimal_mark: Option<&'static str>,
    /// What its user must know.
    pub warnings: Vec<Problem>,
}

/// Which decimal marks some cells can only have.
#[derive(Clone, Copy, Default)]
struct Evidence {
    point: bool,
    comma: bool,
}

impl Evidence {
    fn of(cells: impl Iterator<Item = Readings>) -> Self {
        cells.fold(Self::default(), |seen, cell| Self {
            point: seen.point || matches!(cell, [Some(_), None]),
            comma: seen.comma || matches!(cell, [None, Some(_)]),
        })
    }

    /// Whether decimals follow a comma, if this shows it.
    fn is_comma(self) -> Option<bool> {
        (self.point != self.comma).then_some(self.comma)
    }
}

/// One cell, and what is known of its column.
struct Entry<'a> {
    row: &'a Row,
    column: usize,
    readings: Readings,
    is_comma: Option<bool>,
}

const SET_DECIMAL: &str =
    "set `decimal = \".\"` or `decimal = \",\"` to say which mark the file uses for decimals";

impl Table {
    /// The numbers in some columns, row by row; none where a cell is missing. Each column may have a factor.
    ///
    /// `1,200` is read by the decimal mark that the other cells of its column show, or else those of the
    /// other columns. If nothing settles it, it is refused.
    pub fn numbers(&self, columns: &[(usize, Option<f64>)]) -> Vec<Vec<Result<Option<f64>, Problem>>> {
        self.number_columns(columns).into_iter().map(|column| column.values).collect()
    }

    /// The same, with what was found out about each column.
    pub fn number_columns(&self, columns: &[(usize, Option<f64>)]) -> Vec<NumberColumn> {
        let all: Vec<Vec<Readings>> =
            columns.iter().map(|&(column, _)| self.readings(column).collect()).collect();
        let everywhere = Evidence::of(all.iter().flatten().copied());
        let read = |(&(column, scale), cells): (&(usize, Option<f64>), &Vec<Readings>)| {
            self.number_column(column, scale, cells, everywhere)
        };
        columns.iter().zip(&all).map(read).collect()
    }

    fn readings(&self, column: usize) -> impl Iterator<Item = Readings> {
        let is_period = self.holds_periods(column);
        let read = move |row: &Row| match self.settings.missing.is_empty() || !self.lacks_value(row, column) {
            true => self.readings_of(row.cell(column), is_period),
            false => [None; 2],
        };
        self.rows.iter().map(read)
    }

    fn holds_periods(&self, column: usize) -> bool {
        self.settings.rules.are_current() && self.headers.get(column).is_some_and(|it| says_return_period(it))
    }

    /// Among return periods, `1 in 100` is 100.
    fn readings_of(&self, cell: &Cell, is_period: bool) -> Readings {
        let Cell::Text(text) = cell else { return cell.readings(self.settings.rules) };
        let text = text.strip_prefix("1 in ").filter(|_| is_period).unwrap_or(text);
        let unmarked =
            self.settings.marks.iter().find_map(|mark| text.strip_suffix(mark).or(text.strip_prefix(mark)));
        text_readings(unmarked.unwrap_or(text).trim(), self.settings.rules)
    }

    fn number_column(
        &self,
        column: usize,
        scale: Option<f64>,
        cells: &[Readings],
        everywhere: Evidence,
    ) -> NumberColumn {
        let is_current = self.settings.rules.are_current();
        let own = Evidence::of(cells.iter().copied());
        let is_open = !own.point && !own.comma && cells.iter().any(|[point, comma]| point != comma);
        // Another column may have been pasted in from a program that writes numbers otherwise.
        let is_suspect =
            is_open && is_current && self.delimiter != Some(b',') && self.looks_like_counts(column);
        let shown = match everywhere.is_comma() {
            _ if own.point || own.comma => own.is_comma(),
            Some(false) if is_suspect => None,
            of_others => of_others,
        };
        let is_comma = self.settings.decimal_comma.or(shown);
        let plain_points =
            is_comma.is_none() && !everywhere.comma && self.points_are_decimal(column, is_open);
        let mut values: Vec<_> = (self.rows.iter().zip(cells))
            .map(|(row, &readings)| {
                let is_comma =
                    is_comma.or((plain_points && !row.cell(column).text().contains(',')).then_some(false));
                self.number(&Entry { row, column, readings, is_comma })
            })
            .collect();
        let mut warnings = Vec::new();
        if is_current {
            warnings.extend(self.remove_codes(column, &mut values));
        }
        let may_be_per_cent =
            self.is_values_only && values.iter().flatten().flatten().all(|value| value.abs() <= 1.0);
        for (value, row) in values.iter_mut().zip(&self.rows) {
            if let Ok(Some(number)) = *value {
                *value = self.scaled(number, row, column, scale, may_be_per_cent).map(Some);
            }
        }
        let decimal_mark = match is_comma {
            _ if !own.point && !own.comma && !is_open => None,
            None if own.point && own.comma => Some("point and comma"),
            Some(true) => Some("comma"),
            None if is_open && plain_points => Some("point, though no number shows it"),
            known => (known.is_some() || plain_points).then_some("point"),
        };
        NumberColumn { values, decimal_mark, warnings }
    }

    /// `300` beside `4.800`, whose zeros a spreadsheet would not write after a decimal point, or nothing but such.
    fn looks_like_counts(&self, column: usize) -> bool {
        let cells = || self.rows.iter().map(|row| row.cell(column));
        let is_whole = |cell: &Cell| match cell {
            Cell::Text(text) => text.bytes().all(|byte| byte.is_ascii_digit()),
            cell => self.settings.rules.are_current() && matches!(cell, Cell::Number(_)),
        };
        let is_round =
            |cell: &Cell| matches!(cell, Cell::Text(text) if text.contains('.') && text.ends_with('0'));
        let are_all_round = self.settings.rules.are_current() && self.rows.len() > 3 && cells().all(is_round);
        are_all_round || cells().any(is_whole) && cells().any(is_round)
    }

    /// With nothing else to go by, `1.235` is a decimal, unless the file has semicolons or decimal commas, or the
    /// column looks like counts.
    fn points_are_decimal(&self, column: usize, is_open: bool) -> bool {
        let has_commas = |other| Evidence::of(self.readings(other)).is_comma() == Some(true);
        let is_vetoed = is_open
            && self.settings.rules.are_current()
            && self.delimiter != Some(b',')
            && (0..self.headers.len()).any(has_commas);
        self.delimiter != Some(b';') && !self.looks_like_counts(column) && !is_vetoed
    }

    fn problem(&self, row: &Row, column: usize, what: &str) -> Problem {
        let header = self.headers.get(column).filter(|header| !header.is_empty());
        let within = header.map_or_else(String::new, |header| format!(" in the column `{header}`"));
        Problem::new(format!("`{}`{within} {what}", row.text(column))).in_row(row.number)
    }

    fn replacement(&self, row: &Row, column: usize) -> Option<f64> {
        let replace = Some(&self.settings.replace).filter(|replace| !replace.is_empty())?;
        replace.get(&*row.cell(column).text()).or_else(|| replace.get(&*row.text(column))).copied()
    }

    /// A cell's number, before any factor.
    fn number(&self, &Entry { row, column, readings, is_comma }: &Entry) -> Result<Option<f64>, Problem> {
        if let Some(value) = self.replacement(row, column).filter(|_| !row.is_struck(column)) {
            return Ok(Some(value));
        } else if self.lacks_value(row, column) {
            return Ok(None);
        }
        self.check_cell(row, column)?;
        let problem = |what: &str| self.problem(row, column, what);
        let replace = || format!("`replace = {{ {:?} = … }}`", row.text(column));
        match (readings, is_comma) {
            ([None, None], _) if row.text(column).starts_with(['<', '>', '≤', '≥', '~']) => {
                Err(problem("is a bound, not a number")
                    .hint(format!("say what it stands for with {}", replace())))
            }
            ([None, None], _) => Err(problem("is not a number").hint(format!(
                "write the number alone, say what it stands for with {}, or list it in `missing`",
                replace()
            ))),
            ([Some(a), Some(b)], None) if a != b => {
                Err(problem(&format!("is ambiguous: it could be {a} or {b}")).hint(SET_DECIMAL))
            }
            ([Some(value), _] | [_, Some(value)], None) => Ok(Some(value)),
            (readings, Some(comma)) => readings[usize::from(comma)]
                .map(Some)
                .ok_or_else(|| problem("does not use the file's decimal mark").hint(SET_DECIMAL)),
        }
    }

    /// Takes the sure codes for no data as missing, and refuses the likely ones.
    fn remove_codes(&self, column: usize, values: &mut [Result<Option<f64>, Problem>]) -> Option<Problem> {
        let judge = no_data::judge(&mut values.iter().flatten().flatten().copied());
        let mut removed = Vec::new();
        for (value, row) in
            values.iter_mut().zip(&self.rows).filter(|(_, row)| self.replacement(row, column).is_none())
        {
            let Ok(Some(number)) = *value else { continue };
            match judge(number) {
                Some(Code::Sure) => {
                    *value = Ok(None);
                    removed.push(row);
                }
                Some(Code::Likely) => {
                    *value = Err(self
                        .problem(row, column, "may be a code for no data")
                        .hint(no_data::hint(&row.cell(column).text())))
                }
                None => {}
            }
        }
        let (first, rows) = (removed.first()?, removed.iter().map(|row| row.number).collect::<Vec<_>>());
        let what = format!("is taken as a code for no data, in {}", list_of_rows(&rows));
        Some(self.problem(first, column, &what).hint(no_data::hint(&first.cell(column).text())))
    }

    /// Whether a number's format adds words that change it: `1 in 20`, `4.8k` or `TRUE`.
    fn is_shown_otherwise(&self, row: &Row, column: usize) -> bool {
        let look = row
            .look(column)
            .filter(|look| look.scale == Scale::Same && self.replacement(row, column).is_none());
        let Some(shown) = look
            .and_then(|look| look.shown.as_deref())
            .filter(|_| matches!(row.cell(column), Cell::Number(_)))
        else {
            return false;
        };
        let after = shown.rsplit(|c: char| c.is_ascii_digit()).next().unwrap_or_default().trim();
        let is_odds = ["1 in ", "1:"].iter().any(|it| shown.starts_with(it))
            || shown.starts_with("1/") && matches!(row.cell(column), Cell::Number(held) if *held > 1.0);
        let is_money = shown.contains(['$', '£', '€']);
        is_odds && !self.holds_periods(column)
            || matches!(after, "k" | "K" | "M" | "bn" | "mn" | "TRUE")
            || is_money && after == "m"
            || says_magnitude(after)
    }

    fn scaled(
        &self,
        value: f64,
        row: &Row,
        column: usize,
        scale: Option<f64>,
        may_be_per_cent: bool,
    ) -> Result<f64, Problem> {
        let problem = |what: &str| self.problem(row, column, what);
        let shown = match row.cell(column) {
            Cell::Text(text) if text.ends_with('%') => Scale::PerCent,
            Cell::Number(_) if self.replacement(row, column).is_none() => {
                row.look(column).map_or(Scale::Same, |look| look.scale)
            }
            _ => Scale::Same,
        };
        let in_per_cent = || {
            let unit = self.headers.get(column).and_then(|header| unit_of(header));
            unit.is_some_and(|unit| {
                matches!(unit.to_lowercase().as_str(), "%" | "pct" | "percent" | "per cent")
            })
        };
        if scale.is_none() && value != 0.0 && self.is_shown_otherwise(row, column) {
            return Err(problem(&format!("is ambiguous: the cell holds {value}")).hint(
                "give the column `scale = 1` to take what it holds, or else the factor that is meant",
            ));
        }
        match (shown, scale) {
            // The sign has done the scaling already.
            (Scale::PerCent, None | Some(0.01)) => Ok(value),
            // A workbook holds the fraction itself, which `scale = 1` has always taken as it is.
            (Scale::PerCent, Some(1.0)) if matches!(row.cell(column), Cell::Number(_)) => Ok(value),
            (Scale::PerCentSign, None | Some(0.01)) => Ok(value / 100.0),
            (Scale::PerCent, Some(_)) => {
                Err(problem("has a per cent sign, but the column has a `scale` of its own")
                    .hint("write the number alone"))
            }
            (Scale::Thousands, None) if value != 0.0 => Err(problem(&format!(
                "is ambiguous: the cell holds {value}"
            ))
            .hint(
                "give the column `scale = 1` to take what it holds, or a smaller one to take what it shows",
            )),
            (Scale::Same, Some(0.01)) if may_be_per_cent && value != 0.0 => {
                Err(problem("may be shown in per cent already")
                    .hint("save the workbook as .xlsx, whose formats can be read"))
            }
            (Scale::Same, None) if value != 0.0 && in_per_cent() => {
                let what = format!(
                    "is ambiguous: under a heading in per cent it could be {value} or {}",
                    format!("{value}e-2").parse().unwrap_or(value / 100.0)
                );
                Err(problem(&what).hint(
                    "give the column `scale = 0.01` to divide by 100, or `scale = 1` to take it as it is",
                ))
            }
            _ => Some(value * scale.unwrap_or(1.0))
                .filter(|value| value.is_finite())
                .ok_or_else(|| problem("is too large")),
        }
    }
}
