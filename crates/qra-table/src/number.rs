//! Numbers as people type them.

use crate::{Cell, Problem, Table, unit_of};

/// What a cell is with a decimal point, and what it is with a decimal comma.
type Readings = [Option<f64>; 2];

fn read(text: &str, mark: char) -> Option<f64> {
    let (text, percent) = text.strip_suffix('%').map_or((text, false), |rest| (rest.trim_end(), true));
    let text = text.replace(['−', '–'], "-");
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let (sign, unsigned) = mantissa
        .strip_prefix('-')
        .map_or(("", mantissa.strip_prefix('+').unwrap_or(mantissa)), |rest| ("-", rest));
    let (whole, fraction) = unsigned.split_once(mark).unwrap_or((unsigned, ""));
    let separator = whole
        .chars()
        .find(|c| matches!(c, '.' | ',' | ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’'));
    let groups: Vec<&str> = whole.split(|c| Some(c) == separator).collect();
    let grouped_well = groups.len() == 1
        || (1..=3).contains(&groups[0].len())
            && !whole.starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3)
            && mantissa.len() == text.len();
    let digits = groups.concat() + fraction;
    if !grouped_well || digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    // Per cent moves the exponent, so that 7% is the same number as 0.07 to the last bit.
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(if percent { 2 } else { 0 })?;
    let value: f64 = format!("{sign}0{}.{fraction}0e{exponent}", groups.concat()).parse().ok()?;
    (value.is_finite() && (value != 0.0 || digits.bytes().all(|byte| byte == b'0'))).then_some(value)
}

fn readings(cell: &Cell) -> Readings {
    match cell {
        Cell::Number(value) => [Some(*value); 2],
        Cell::Text(text) => [read(text, '.'), read(text, ',')],
        Cell::Empty | Cell::Error(_) => [None; 2],
    }
}

/// Whether any cell can only have a decimal point, and whether any can only have a decimal comma.
fn evidence<'a>(cells: impl Iterator<Item = &'a Readings>) -> (bool, bool) {
    cells.fold((false, false), |(point, comma), cell| {
        (point || matches!(cell, [Some(_), None]), comma || matches!(cell, [None, Some(_)]))
    })
}

impl Table {
    /// The numbers in some columns, row by row; none where a cell is missing. Each column may have a factor.
    ///
    /// `1,200` is read by the decimal mark that the other cells of its column show, or else those of the
    /// other columns. If nothing settles it, it is refused.
    pub fn numbers(&self, columns: &[(usize, Option<f64>)]) -> Vec<Vec<Result<Option<f64>, Problem>>> {
        let all: Vec<Vec<Readings>> = columns
            .iter()
            .map(|&(column, _)| self.rows.iter().map(|row| readings(row.cell(column))).collect())
            .collect();
        let everywhere = evidence(all.iter().flatten());
        let read_column = |(&(column, scale), cells): (&(usize, Option<f64>), &Vec<Readings>)| {
            let comma = self.settings.decimal_comma.or(match (evidence(cells.iter()), everywhere) {
                ((true, false), _) | ((false, false), (true, false)) => Some(false),
                ((false, true), _) | ((false, false), (false, true)) => Some(true),
                _ => None,
            });
            let plain_points = comma.is_none() && !everywhere.1 && self.points_are_decimal(column);
            let cell = |(row, &readings): (&crate::Row, &Readings)| {
                let comma =
                    comma.or((plain_points && !row.cell(column).text().contains(',')).then_some(false));
                self.number(row.cell(column), column, readings, comma, scale)
                    .map_err(|problem| problem.in_row(row.number))
            };
            self.rows.iter().zip(cells).map(cell).collect()
        };
        columns.iter().zip(&all).map(read_column).collect()
    }

    /// With nothing else to go by, `1.235` is a decimal, unless the file has semicolons, or the column looks
    /// like counts: `300` beside `4.800`, whose zeros a spreadsheet would not write after a decimal point.
    fn points_are_decimal(&self, column: usize) -> bool {
        let texts = || {
            self.rows
                .iter()
                .filter_map(|row| if let Cell::Text(text) = row.cell(column) { Some(text) } else { None })
        };
        let like_counts = texts().any(|text| text.bytes().all(|byte| byte.is_ascii_digit()))
            && texts().any(|text| text.contains('.') && text.ends_with('0'));
        self.delimiter != Some(b';') && !like_counts
    }

    fn number(
        &self,
        cell: &Cell,
        column: usize,
        readings: Readings,
        comma: Option<bool>,
        scale: Option<f64>,
    ) -> Result<Option<f64>, Problem> {
        let (text, header) = (cell.text(), self.headers.get(column).map_or("", String::as_str));
        let problem = |what: &str| {
            let within = if header.is_empty() { String::new() } else { format!(" in the column `{header}`") };
            Problem::new(format!("`{text}`{within} {what}"))
        };
        let set_decimal =
            "set `decimal = \".\"` or `decimal = \",\"` to say which mark the file uses for decimals";
        let value = match (self.settings.replace.get(&*text), readings, comma) {
            (Some(&value), ..) => value,
            _ if cell.is_missing() => return Ok(None),
            (_, [None, None], _) if text.starts_with(['<', '>', '≤', '≥', '~']) => {
                return Err(problem("is a bound, not a number")
                    .hint(format!("say what it stands for with `replace = {{ \"{text}\" = … }}`")));
            }
            (_, [None, None], _) => {
                return Err(problem("is not a number").hint(format!(
                    "write the number alone, or say what it stands for with `replace = {{ \"{text}\" = … }}`"
                )));
            }
            (_, [Some(a), Some(b)], None) if a != b => {
                return Err(problem(&format!("is ambiguous: it could be {a} or {b}")).hint(set_decimal));
            }
            (_, [Some(value), _] | [_, Some(value)], None) => value,
            (_, readings, Some(comma)) => readings[usize::from(comma)]
                .ok_or_else(|| problem("does not use the file's decimal mark").hint(set_decimal))?,
        };
        let in_per_cent = unit_of(header)
            .is_some_and(|unit| matches!(unit.to_lowercase().as_str(), "%" | "pct" | "percent" | "per cent"));
        match scale {
            // The sign has done the scaling already.
            _ if text.ends_with('%') && scale.is_none_or(|scale| scale == 0.01) => Ok(Some(value)),
            Some(_) if text.ends_with('%') => {
                Err(problem("has a per cent sign, but the column has a `scale` of its own")
                    .hint("write the number alone"))
            }
            None if in_per_cent && value != 0.0 => {
                let problem = problem(&format!(
                    "is ambiguous: under a heading in per cent it could be {value} or {}",
                    value / 100.0
                ));
                Err(problem.hint(
                    "give the column `scale = 0.01` to divide by 100, or `scale = 1` to take it as it is",
                ))
            }
            _ => Ok(Some(value * scale.unwrap_or(1.0))),
        }
    }
}
