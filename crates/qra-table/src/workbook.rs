//! A workbook's sheet to rows.

use std::collections::BTreeMap;

use qra_notation::Rules;
use qra_spreadsheet::{Area, Block, Request, Sheet, Value};

use crate::row::{Cell, Problem, Row};
use crate::settings::Layout;
use crate::table::{Table, UNCALCULATED};
use crate::{MAX_CELLS, heading_row};

/// The text that repeating merged cells may add.
const MAX_REPEATED_BYTES: usize = 256 << 20;

/// A sheet whose cells have become rows.
struct Candidate {
    sheet: Sheet,
    rows: Vec<Row>,
    /// The rows in which a merged cell is repeated.
    repeated: Vec<usize>,
}

fn names<'a>(sheets: impl Iterator<Item = &'a Sheet>) -> String {
    let name = |sheet: &Sheet| format!("`{}`{}", sheet.name, if sheet.is_hidden { " (hidden)" } else { "" });
    sheets.map(name).collect::<Vec<_>>().join(", ")
}

impl Table {
    pub(crate) fn read_workbook(&mut self, bytes: &[u8], layout: Layout) -> Result<(), Problem> {
        let (wanted, rules) = (self.settings.sheet.clone(), self.settings.rules);
        let request = Request { sheet: wanted.as_deref(), as_seen: rules.are_current() };
        let workbook = qra_spreadsheet::read(bytes, request)?;
        let (all, hidden) =
            (names(workbook.sheets.iter()), names(workbook.sheets.iter().filter(|it| it.is_hidden)));
        let sheets = workbook.sheets.into_iter().filter(|sheet| request.wants(sheet));
        let mut candidates: Vec<Candidate> =
            sheets.map(|sheet| Candidate::of(sheet, rules)).collect::<Result<_, _>>()?;
        let mut others = Vec::new();
        if candidates.len() > 1 {
            candidates.retain(|it| !it.rows.is_empty());
            (candidates, others) = candidates
                .into_iter()
                .partition(|it| heading_row::find(&it.rows, &self.settings, layout).is_some());
        }
        if candidates.len() != 1 {
            let problem = match (&wanted, candidates.len(), layout) {
                (Some(wanted), 0, _) => format!("there is no sheet `{wanted}`"),
                (None, 0, Layout::Named(key)) => format!("no visible sheet has the column `{key}`"),
                (None, 0, _) => "no visible sheet has a table".to_owned(),
                _ => format!(
                    "the sheets {} could each be the table",
                    names(candidates.iter().map(|it| &it.sheet))
                ),
            };
            return Err(Problem::new(problem).hint(format!("set `sheet` to one of {all}")));
        }
        let Candidate { sheet, rows, repeated } = candidates.swap_remove(0);
        let found = heading_row::find(&rows, &self.settings, layout);
        (self.text, self.rows) = (written_out(&rows), rows);
        if let (None, Layout::Named(key), None) = (&found, layout, self.settings.header_row) {
            let problem = self.no_such_column(key);
            let unread = if hidden.is_empty() {
                String::new()
            } else {
                format!("; {hidden} is read only if `sheet` names it")
            };
            let message = format!("{} on the sheet `{}`", problem.message, sheet.name);
            return Err(Problem::new(message).hint(problem.hint.unwrap_or_default() + &unread));
        }
        if let Some(headings) = found.as_ref().and_then(|found| self.rows.get(found.start)).cloned() {
            self.tell_of_others(&others, &headings);
        }
        let data = found.and_then(|found| self.rows.get(found.end)).map_or(usize::MAX, |row| row.number);
        let repeated: Vec<usize> = repeated.into_iter().filter(|&row| row >= data).collect();
        if !repeated.is_empty() {
            self.account
                .steps
                .push(format!("merged cells are repeated in {}", crate::account::list_of_rows(&repeated)));
        }
        if wanted.is_none() && !hidden.is_empty() {
            self.account.steps.push(format!("not read: {hidden}"));
        }
        let warn = |message: &str, hint: &str| Problem::new(message).hint(hint);
        self.is_values_only = workbook.is_values_only && rules.are_current();
        self.warnings.extend(self.is_values_only.then(|| {
            warn(
                "the formats, merged cells and hidden rows of this kind of workbook cannot be read",
                "save it as .xlsx",
            )
        }));
        self.warnings.extend(workbook.may_be_stale.then(|| {
            warn(
                "the workbook is set not to calculate, so its results may be out of date",
                "recalculate it and save it",
            )
        }));
        self.account.sheet = Some(sheet.name);
        self.hidden_columns = if rules.are_current() { sheet.hidden_columns } else { Vec::new() };
        Ok(())
    }

    /// Another sheet with most of the same headings may hold more of the table.
    fn tell_of_others(&mut self, others: &[Candidate], headings: &Row) {
        let is_alike = |row: &Row| {
            2 * headings.filled_columns().filter(|&at| row.cells.contains(headings.cell(at))).count()
                >= headings.filled()
        };
        if others.is_empty() || !self.settings.rules.are_current() {
            return;
        }
        self.account.steps.push(format!("not read: {}", names(others.iter().map(|it| &it.sheet))));
        for other in others.iter().filter(|it| it.rows.iter().take(20).any(is_alike)) {
            let message =
                format!("the sheet `{}` has most of the same headings, but is not read", other.sheet.name);
            self.warnings
                .push(Problem::new(message).hint("copy its rows in, or set `sheet` to say which is meant"));
        }
    }
}

/// One line for each row.
pub(crate) fn written_out(rows: &[Row]) -> String {
    let (mut text, mut line) = (String::new(), 1);
    for row in rows {
        text.extend((std::mem::replace(&mut line, row.number)..row.number).map(|_| '\n'));
        for at in 0..row.cells.len() {
            text += if at > 0 { " | " } else { "" };
            text.extend(row.text(at).chars().map(|c| if matches!(c, '\n' | '\r') { ' ' } else { c }));
        }
    }
    text
}

/// By their places, from 0.
type Rows = BTreeMap<u32, Row>;

impl Candidate {
    fn of(mut sheet: Sheet, rules: Rules) -> Result<Self, Problem> {
        let mut rows = Rows::new();
        for Block { area, cell } in std::mem::take(&mut sheet.blocks) {
            let value = match cell.value {
                Value::Number(number) => Cell::Number(number),
                Value::Text(text) if rules.are_current() => Cell::from_text(&text).normalised(),
                Value::Text(text) => Cell::from_text(&text),
                Value::Error(error) => Cell::Error(error),
                Value::Uncalculated => Cell::Error(UNCALCULATED.into()),
            };
            for at in area.rows.filter(|_| value != Cell::Empty) {
                let row = rows.entry(at).or_insert_with(|| Row::new(at as usize + 1, Vec::new()));
                area.columns
                    .clone()
                    .for_each(|column| row.set(column as usize, value.clone(), cell.look.clone()));
            }
        }
        let mut repeated = Vec::new();
        if rules.are_current() {
            repeated = repeat_merged(&mut rows, &sheet.merged)?;
            for hidden in &sheet.hidden_rows {
                rows.range_mut(hidden.clone()).for_each(|(_, row)| row.is_hidden = true);
            }
        }
        Ok(Self { sheet, rows: rows.into_values().filter(|row| !row.is_empty()).collect(), repeated })
    }
}

/// Shows each merged cell in all the rows and columns that it covers, as far as they hold anything else.
fn repeat_merged(rows: &mut Rows, merged: &[Area]) -> Result<Vec<usize>, Problem> {
    let width = rows.values().map(|row| row.cells.len()).max().unwrap_or(0);
    let (mut cells, mut bytes, mut repeated) = (0, 0, Vec::new());
    for area in merged.iter().filter(|area| !area.rows.is_empty()) {
        let (top, left) = (area.rows.start, area.columns.start as usize);
        let Some(first) = rows.get(&top) else { continue };
        let (cell, look) = (first.cell(left).clone(), first.look(left).cloned().unwrap_or_default());
        // A title or a note across the table stays one cell.
        let end = if first.filled() == 1 && left == 0 { 1 } else { width.min(area.columns.end as usize) };
        for (&at, row) in rows.range_mut(area.rows.clone()) {
            cells += 1 + end.saturating_sub(left.min(row.cells.len()));
            bytes += end.saturating_sub(left) * cell.text().len();
            if cells > MAX_CELLS || bytes > MAX_REPEATED_BYTES {
                return Err(Problem::too_large());
            }
            (left..end).for_each(|column| row.set(column, cell.clone(), look.clone()));
            repeated.extend((cell != Cell::Empty && (at > top || end > left + 1)).then_some(row.number));
        }
    }
    repeated.sort_unstable();
    repeated.dedup();
    Ok(repeated)
}
