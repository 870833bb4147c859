//! Numbers from lists and from tables in other files.

use std::sync::Arc;

use qra_source::{Diagnostic, Place, Source};
use qra_table::{Problem, Settings, Table};

use crate::formula::Formula;
use crate::item::{Item, Value};
use crate::reader::Reader;

/// A table with the text that its errors quote.
pub struct OpenTable {
    /// Its headings and rows.
    pub table: Table,
    /// Its text.
    pub source: Arc<Source>,
}

impl OpenTable {
    /// A problem at its row, or else at `otherwise`.
    pub fn locate(&self, problem: Problem, otherwise: &Place) -> Diagnostic {
        let place = problem.row.filter(|&row| row > 0).map(|row| self.source.line(row));
        Diagnostic::error(problem.message).at(place.as_ref().unwrap_or(otherwise)).maybe_hint(problem.hint)
    }
}

fn settings(item: &Item) -> Settings {
    let mut settings = Settings::default();
    settings.sheet = item.text("sheet");
    settings.encoding = item.text("encoding");
    settings.delimiter = item.str("delimiter").and_then(|text| text.replace("tab", "\t").bytes().next());
    settings.header_row = item.number("header_row").map(|row| row as usize);
    settings.decimal_comma = item.str("decimal").map(|mark| mark == ",");
    settings.replace = item.map("replace", |_, value| value.as_number().unwrap_or(f64::NAN));
    settings
}

impl Reader<'_> {
    /// The table in the file that `file` names, read by the settings in `item`. `key` finds its heading row.
    pub fn table(&mut self, file: &Item, item: &Item, key: Option<&str>) -> Option<OpenTable> {
        let (path, bytes) =
            self.bytes(file.as_str()?).map_err(|error| self.report(error.at(&file.place))).ok()?;
        let name = self.folder.show(&path);
        match Table::read(&bytes, &settings(item), key) {
            Ok(mut table) => {
                if let Some(encoding) = table.guessed_encoding {
                    let warning =
                        Diagnostic::warning(format!("{path} is not Unicode, and was read as {encoding}"));
                    self.report(
                        warning
                            .at(&file.place)
                            .hint("check its names in the report; set `encoding`, or save it as UTF-8"),
                    );
                }
                Some(OpenTable { source: Source::new(name, std::mem::take(&mut table.text)), table })
            }
            Err(problem) => {
                let at = problem.row.map_or_else(String::new, |row| format!(":{row}"));
                let error = Diagnostic::error(format!("{name}{at}: {}", problem.message));
                self.report(error.at(&file.place).maybe_hint(problem.hint));
                None
            }
        }
    }

    /// Whole rows of some columns, each number with its row as its place. The `scale` is on the last column.
    fn rows_of_file(&mut self, item: &Item, names: &[Option<&str>]) -> Option<Vec<Vec<Formula>>> {
        let open = self.table(item.get("file")?, item, names[0])?;
        let table = &open.table;
        let mut fail = |problem| self.diagnostics.push(open.locate(problem, &item.place));
        let columns: Vec<usize> = names
            .iter()
            .map(|name| name.map_or(Ok(0), |name| table.column(name)))
            .collect::<Result<_, _>>()
            .map_err(&mut fail)
            .ok()?;
        let scaled: Vec<_> = columns
            .iter()
            .enumerate()
            .map(|(at, &column)| (column, item.number("scale").filter(|_| at + 1 == names.len())))
            .collect();
        let numbers = table.numbers(&scaled);
        let (mut rows, mut gaps, mut sound) = (Vec::new(), Vec::new(), true);
        for (index, row) in table.rows.iter().enumerate() {
            let cells = table.check_width(row).and_then(|()| {
                numbers.iter().map(|column| column[index].clone()).collect::<Result<Option<Vec<f64>>, _>>()
            });
            let place = open.source.line(row.number);
            match cells.map_err(&mut fail) {
                Ok(Some(values)) => {
                    rows.push(values.into_iter().map(|value| Formula::number(value, &place)).collect())
                }
                Ok(None) => gaps.push(place),
                Err(()) => sound = false,
            }
        }
        let file = item.str("file").unwrap_or_default();
        if let Some(first) = gaps.first() {
            let message = format!(
                "{} of the rows of {file} lack a value and are left out; the first is row {}",
                gaps.len(),
                first.line()
            );
            self.report(Diagnostic::warning(message).at(first));
        }
        if rows.is_empty() && sound {
            self.report(Diagnostic::error(format!("{file} has no numbers")).at(&item.place));
        }
        (sound && !rows.is_empty()).then_some(rows)
    }

    /// A list of numbers, or a column of a file. None after an error.
    pub fn column(&mut self, item: &Item) -> Option<Vec<f64>> {
        match &item.value {
            Value::List(entries) => entries.iter().map(Item::as_number).collect(),
            _ => {
                self.rows_of_file(item, &[item.str("column")])?.iter().map(|row| row[0].as_number()).collect()
            }
        }
    }

    /// Pairs from a list, or from two columns of a file, one after the other. None after an error.
    pub fn pairs(&mut self, item: &Item) -> Option<Vec<Formula>> {
        match (&item.value, item.list("columns")) {
            (Value::List(rows), _) => rows
                .iter()
                .all(|row| !row.is_invalid())
                .then(|| rows.iter().flat_map(Item::as_list).map(Item::formula).collect()),
            (_, [first, second]) => {
                Some(self.rows_of_file(item, &[Some(first.as_str()?), Some(second.as_str()?)])?.concat())
            }
            _ => None,
        }
    }
}
