//! Opens the tables that a project names, and keeps an account of each.

use std::sync::Arc;

use qra_source::{Diagnostic, Place, Severity, Source};
use qra_table::{Layout, Problem, RowChoice, Settings, Table, composed, list_of_rows};

use crate::item::Item;
use crate::reader::Reader;

/// Of one table's warnings on single rows, this many are given one by one.
const LISTED: usize = 20;

/// A table with the text that its errors quote.
pub struct OpenTable {
    /// Its headings and rows.
    pub table: Table,
    /// Its text.
    pub source: Arc<Source>,
    /// Where its file is named.
    pub place: Place,
}

impl OpenTable {
    /// A problem at its row, or else at `otherwise`.
    pub fn locate(&self, problem: Problem, otherwise: &Place) -> Diagnostic {
        let place = problem.row.filter(|&row| row > 0).map(|row| self.source.line(row));
        Diagnostic::error(problem.message).at(place.as_ref().unwrap_or(otherwise)).maybe_hint(problem.hint)
    }

    /// The numbers in some columns, as [`Table::numbers`] gives them, with their account kept.
    pub fn numbers(&mut self, columns: &[(usize, Option<f64>)]) -> Vec<Vec<Result<Option<f64>, Problem>>> {
        let mut values = Vec::new();
        for (column, &(at, scale)) in self.table.number_columns(columns).into_iter().zip(columns) {
            let step = scale
                .filter(|&it| it != 1.0)
                .map(|it| format!("`{}` has a scale of {it}", self.table.heading(at)));
            self.table.account.steps.extend(step);
            self.table.account.add_decimal_mark(column.decimal_mark);
            self.table.warnings.extend(column.warnings);
            values.push(column.values);
        }
        values
    }
}

/// A number in an account, to ten figures.
pub fn written(value: f64) -> String {
    let rounded: f64 = format!("{value:.9e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e10).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// A text or a number, as a cell would have it.
fn as_cell(item: &Item) -> String {
    let text = item.as_str().map(|text| composed(text.trim()).into_owned());
    text.or(item.as_number().map(|number| number.to_string())).unwrap_or_default()
}

pub(crate) fn row_choice(item: &Item) -> RowChoice {
    let text = as_cell(item);
    // A number in quotes is a cell's text.
    if item.as_str().is_some() && !text.contains(['-', '–']) {
        RowChoice::Label(text)
    } else {
        text.as_str().into()
    }
}

fn settings(item: &Item) -> Settings {
    let mut settings = Settings::default();
    settings.sheet = item.text("sheet");
    settings.encoding = item.text("encoding");
    settings.delimiter = item.str("delimiter").and_then(|text| match text {
        "tab" => Some(b'\t'),
        "space" => Some(b' '),
        mark => mark.bytes().next(),
    });
    settings.header_row = item.number("header_row").map(|row| row as usize);
    settings.decimal_comma = item.str("decimal").map(|mark| mark == ",");
    let replace = item.map("replace", |_, value| value.as_number().unwrap_or(f64::NAN));
    settings.replace = replace
        .iter()
        .flat_map(|(text, &value)| [(text.clone(), value), (composed(text).into(), value)])
        .collect();
    settings.missing = item.list("missing").iter().map(as_cell).collect();
    settings.marks = item.texts("marks");
    [settings.skip_rows, settings.keep_rows] =
        ["skip_rows", "keep_rows"].map(|key| item.list(key).iter().map(row_choice).collect());
    settings.skip_hidden = item.str("hidden_rows").map(|choice| choice == "skip");
    settings.only = item.map("where", |_, value| as_cell(value));
    settings
}

impl Reader<'_> {
    /// The table in the file that `file` names, read by the settings in `item`.
    pub fn open_table(&mut self, file: &Item, item: &Item, layout: Layout) -> Option<OpenTable> {
        let (path, bytes) =
            self.bytes(file.as_str()?).map_err(|error| self.report(error.at(&file.place))).ok()?;
        let (name, mut settings) = (self.folder.show(&path), settings(item));
        settings.rules = self.manner.rules;
        let table = match self.layer_in(&path, &bytes, item) {
            Some(layer) => Table::of_layer(
                layer.map_err(|error| self.report(error.at(&file.place))).ok()?,
                &settings,
                layout,
            ),
            None => Table::open(&bytes, &settings, layout),
        };
        match table {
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
                table.account.file = path;
                table.account.key = file.path.trim_end_matches(".file").to_owned();
                Some(OpenTable {
                    source: Source::new(name, std::mem::take(&mut table.text)),
                    table,
                    place: file.place.clone(),
                })
            }
            Err(problem) => {
                let at = problem.row.map_or_else(String::new, |row| format!(":{row}"));
                let error = Diagnostic::error(format!("{name}{at}: {}", problem.message));
                self.report(error.at(&file.place).maybe_hint(problem.hint));
                None
            }
        }
    }

    /// None if a file is no GIS layer. The files that go with it become inputs too.
    pub fn layer_in(
        &mut self,
        path: &str,
        bytes: &[u8],
        item: &Item,
    ) -> Option<Result<qra_gis::Layer, Diagnostic>> {
        let (name, rules) = (self.folder.show(path), self.manner.rules);
        let beside = &mut |path: &str| {
            self.folder.read(path).ok().filter(|it| !it.is_empty())?;
            self.bytes(path).ok().map(|(_, bytes)| bytes)
        };
        let (layer, encoding) = (item.str("layer"), item.str("encoding"));
        let request =
            qra_gis::Request { path, bytes, layer, encoding, most_cells: qra_table::MAX_CELLS, beside };
        let found = rules.are_current().then(|| qra_gis::read(request))??;
        Some(found.map_err(|why| Diagnostic::error(format!("{name}: {why}")).maybe_hint(why.hint)))
    }

    /// Gives a table's warnings, in which it is called `name`, and keeps its account.
    pub fn close_table(&mut self, open: OpenTable, name: &str) {
        let judged = open.table.account.passed_over.iter().filter(|passed| passed.reason.is_judged());
        let passed = judged.map(|passed| {
            let (rows, first) = (list_of_rows(&passed.rows), passed.rows.first().copied().unwrap_or(0));
            // The report prints this, and may have no font for a note in another script.
            let opening = Some(&passed.text).filter(|text| text.chars().all(|c| c < '\u{250}'));
            let what = match (opening, passed.rows.len()) {
                (Some(text), 1) => format!("`{text}` is"),
                (Some(text), _) => format!("`{text}` and what follows it are each"),
                (None, _) => "some text is".to_owned(),
            };
            let message = format!("in {name}, {what} passed over as {} ({rows})", passed.reason);
            let hint = "list it in `skip_rows` if that is right, or else in `keep_rows`";
            Diagnostic::warning(message).at(&open.source.line(first)).hint(hint)
        });
        let others = open.table.warnings.iter().map(|problem| {
            let mut warning = open.locate(problem.clone(), &open.place);
            (warning.severity, warning.message) =
                (Severity::Warning, format!("in {name}, {}", warning.message));
            warning
        });
        for warnings in [passed.collect(), others.collect::<Vec<_>>()] {
            if let Some(more @ 1..) = warnings.len().checked_sub(LISTED) {
                let warning =
                    Diagnostic::warning(format!("there are {more} more warnings on the rows of {name}"));
                self.report(warning.at(&open.place).hint("`qra table` lists every row that is passed over"));
            }
            warnings.into_iter().take(LISTED).for_each(|warning| self.report(warning));
        }
        self.tables.push(open.table.account);
    }
}
