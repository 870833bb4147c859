//! The columns of a table that a key names, as rows of numbers.

use qra_source::Diagnostic;
use qra_table::{Body, Layout, Problem, Table};

use crate::item::Item;
use crate::reader::Reader;
use crate::table::{OpenTable, written};

/// The numbers of one row, or none if it lacks any.
pub(super) struct Line {
    pub row: usize,
    pub values: Option<Vec<f64>>,
}

/// A column that is asked for, and what it gives.
pub(super) struct Wanted {
    pub column: usize,
    pub gives: &'static str,
    pub scale: Option<f64>,
}

/// How the headings are found, given the columns that are named or numbered.
pub(super) fn layout(columns: &[Item]) -> Layout<'_> {
    match columns.iter().find_map(Item::as_str) {
        Some(name) => Layout::Named(name),
        None if columns.is_empty() => Layout::Single,
        None => Layout::Unnamed,
    }
}

impl Reader<'_> {
    pub(super) fn accept_in<T>(&mut self, open: &OpenTable, result: Result<T, Problem>) -> Option<T> {
        result.map_err(|problem| self.report(open.locate(problem, &open.place))).ok()
    }

    /// None if there are any errors. A long record may have one in every row, so only the first are given.
    pub(super) fn refuse_rows(&mut self, open: &OpenTable, errors: Vec<Diagnostic>) -> Option<()> {
        const LISTED: usize = 10;
        let count = errors.len();
        errors.into_iter().take(LISTED).for_each(|error| self.report(error));
        if count > LISTED {
            let message =
                format!("{} more rows of {} cannot be read", count - LISTED, open.table.account.file);
            self.report(Diagnostic::error(message).at(&open.place));
        }
        (count == 0).then_some(())
    }

    /// A column by its heading or its number.
    pub(super) fn place_of(&mut self, open: &OpenTable, column: &Item) -> Option<usize> {
        let (table, number): (&Table, _) = (&open.table, column.as_number().unwrap_or(0.0) as usize);
        let found = match column.as_str() {
            Some(name) => table.column(name).map_err(|problem| open.locate(problem, &column.place)),
            None if (1..=table.headers.len()).contains(&number) => Ok(number - 1),
            None if column.is_invalid() => return None,
            None => Err(Diagnostic::error(format!(
                "there is no column {number}: the table has {}",
                table.headers.len()
            ))
            .at(&column.place)),
        };
        found.map_err(|error| self.report(error)).ok()
    }

    /// Every row that is data; none after an error.
    pub(super) fn lines(&mut self, open: &mut OpenTable, wanted: &[Wanted]) -> Option<Vec<Line>> {
        wanted.iter().for_each(|it| open.table.record_use(it.column, it.gives));
        let numbers = open.numbers(&wanted.iter().map(|it| (it.column, it.scale)).collect::<Vec<_>>());
        let (mut lines, mut errors) = (Vec::new(), Vec::new());
        for (index, row) in open.table.rows.iter().enumerate() {
            let cells = || numbers.iter().map(|column| column[index].clone()).collect::<Result<Vec<_>, _>>();
            match open.table.check_row(row).and_then(|()| cells()) {
                Ok(cells) => lines.push(Line { row: row.number, values: cells.into_iter().collect() }),
                Err(problem) => errors.push(open.locate(problem, &open.place)),
            }
        }
        self.refuse_rows(open, errors)?;
        if lines.iter().all(|line| line.values.is_none()) {
            self.report(
                Diagnostic::error(format!("{} has no numbers", open.table.account.file)).at(&open.place),
            );
            return None;
        }
        Some(lines)
    }

    /// The same, once the rows that are no data have gone.
    pub(super) fn sifted_lines(&mut self, open: &mut OpenTable, wanted: &[Wanted]) -> Option<Vec<Line>> {
        open.table.sift(Body { id: None, numbers: &wanted.iter().map(|it| it.column).collect::<Vec<_>>() });
        self.lines(open, wanted)
    }

    pub(super) fn warn_of_gaps(&mut self, open: &mut OpenTable, lines: &[Line]) {
        let gaps: Vec<usize> =
            lines.iter().filter(|line| line.values.is_none()).map(|line| line.row).collect();
        let Some(&first) = gaps.first() else { return };
        let file = &open.table.account.file;
        let message = format!(
            "{} of the rows of {file} lack a value and are left out; the first is row {first}",
            gaps.len()
        );
        self.report(Diagnostic::warning(message).at(&open.source.line(first)));
        open.table.account.steps.push(format!("no value in {}", qra_table::list_of_rows(&gaps)));
    }

    /// Keeps the values as they are used, if they are to be shown.
    pub(super) fn show_values(&self, open: &mut OpenTable, rows: impl Iterator<Item = (usize, Vec<f64>)>) {
        let words = |(row, values): (usize, Vec<f64>)| {
            [row.to_string()].into_iter().chain(values.into_iter().map(written)).collect()
        };
        open.table.account.values = rows.take(self.manner.shown_rows).map(words).collect();
    }

    /// Reads a table through `read`, and gives its warnings and its account whatever comes of that.
    pub(super) fn with_table<T>(
        &mut self,
        item: &Item,
        layout: Layout,
        read: impl FnOnce(&mut Self, &mut OpenTable) -> Option<T>,
    ) -> Option<T> {
        let mut open = self.open_table(item.get("file")?, item, layout)?;
        let (found, name) = (read(self, &mut open), open.table.account.file.clone());
        self.close_table(open, &name);
        found
    }
}
