//! A table that no project names, read as one would read it.

use qra_keys::ANY_TABLE;
use qra_source::Source;
use qra_table::{Body, Layout, Table, parse_number};

use super::columns::layout;
use crate::item::Item;
use crate::reader::Reader;
use crate::table::{OpenTable, written};

fn is_mostly_numbers(table: &Table, column: usize) -> bool {
    let cells =
        table.rows.iter().filter(|row| !table.lacks_value(row, column)).map(|row| row.cell(column).text());
    let (numbers, others): (Vec<_>, Vec<_>) = cells.take(1000).partition(|text| parse_number(text).is_some());
    !numbers.is_empty() && numbers.len() >= others.len()
}

impl Reader<'_> {
    /// Keeps the account of any table. Unless the settings say, its ids are in a column `id` or in a first column
    /// of text, and the columns that mostly hold numbers are read as numbers.
    pub fn survey_table(&mut self, path: &str, settings: &str) -> Option<()> {
        let text = format!("file = {}\n{settings}", toml::Value::from(path));
        let item = self.document(&Source::new("the command line", text), &ANY_TABLE)?;
        if self.diagnostics.has_errors() {
            return None;
        }
        let (file, named) = (item.get("file")?, item.list("columns"));
        let mut open = match (item.str("id"), named) {
            (Some(id), _) => self.open_table(file, &item, Layout::Named(id)),
            (None, []) => self.open_unknown(file, &item),
            (None, named) => self.open_table(file, &item, layout(named)),
        }?;
        open.table.account.key.clear();
        let read = self.survey_columns(&item, &mut open);
        self.close_table(open, path);
        read
    }

    /// Tries it as a register, then as a curve along a row, then as any table.
    fn open_unknown(&mut self, file: &Item, item: &Item) -> Option<OpenTable> {
        let mut trial = Reader { files: self.files.clone(), ..Reader::with(self.folder, self.manner) };
        let is_register = trial.open_table(file, item, Layout::Named("id")).is_some();
        let mut has_loads = || {
            trial
                .open_table(file, item, Layout::Across)
                .is_some_and(|open| open.table.headers.iter().any(|it| it.starts_with("poe-")))
        };
        self.open_table(
            file,
            item,
            if is_register {
                Layout::Named("id")
            } else if has_loads() {
                Layout::Across
            } else {
                Layout::Unnamed
            },
        )
    }

    fn survey_columns(&mut self, item: &Item, open: &mut OpenTable) -> Option<()> {
        let all = 0..open.table.headers.len();
        let id = self.accept_in(open, open.table.find_column(item.str("id").unwrap_or("id")))?;
        let numbers: Vec<usize> = match item.list("columns") {
            [] => all.clone().filter(|&at| Some(at) != id && is_mostly_numbers(&open.table, at)).collect(),
            named => named.iter().map(|column| self.place_of(open, column)).collect::<Option<_>>()?,
        };
        // With only numbers, the first column labels the rows, as years do.
        let values = if id.is_none() && numbers.len() > 1 && item.get("columns").is_none() && numbers[0] == 0
        {
            &numbers[1..]
        } else {
            &numbers
        };
        open.table.sift(Body { id, numbers: values });
        let is_filled = |at: usize| open.table.rows.iter().any(|row| !row.text(at).is_empty());
        let shown: Vec<usize> = all
            .filter(|at| {
                numbers.contains(at) || Some(*at) == id || item.get("columns").is_none() && is_filled(*at)
            })
            .collect();
        for &at in &shown {
            open.table.record_use(
                at,
                if numbers.contains(&at) {
                    "number"
                } else if Some(at) == id {
                    "id"
                } else {
                    "text"
                },
            );
        }
        let read = open.numbers(&numbers.iter().map(|&at| (at, None)).collect::<Vec<_>>());
        let mut rows = Vec::new();
        for (index, row) in open.table.rows.iter().enumerate() {
            let is_sound = self.accept_in(open, open.table.check_row(row)).is_some();
            let mut cell = |&at: &usize| match numbers.iter().position(|&it| it == at) {
                Some(column) if is_sound => {
                    self.accept_in(open, read[column][index].clone()).map(|it| it.map(written))
                }
                _ => Some(Some(row.text(at).into_owned())),
            };
            let cells =
                shown.iter().map(|at| cell(at).map_or_else(|| "(refused)".into(), Option::unwrap_or_default));
            let cells: Vec<String> = [row.number.to_string()].into_iter().chain(cells).collect();
            rows.extend((index < self.manner.shown_rows).then_some(cells));
        }
        open.table.account.values = rows;
        Some(())
    }
}
