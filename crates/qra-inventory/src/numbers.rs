//! The numbers of a table. Every cell that is used must have one.

use qra_format::{Item, OpenTable, Reader, written};
use qra_source::Diagnostic;
use qra_table::Problem;

use crate::inventory::{Column, Inventory};
use crate::texts::text;
use crate::units::unit_warning;

/// A table may have an error in every row, so only the first are given.
const LISTED: usize = 10;

type Cell = Result<Option<f64>, Problem>;

/// A column as the project declares it.
pub(crate) struct Declared<'i> {
    pub name: &'i str,
    pub item: &'i Item,
}

impl<'i> Declared<'i> {
    pub(crate) fn all(table: &'i Item) -> Vec<Self> {
        table
            .get("columns")
            .into_iter()
            .flat_map(Item::entries)
            .map(|(name, item)| Self { name, item })
            .collect()
    }

    pub(crate) fn heading(&self) -> &'i str {
        self.item.str("column").unwrap_or(self.name)
    }

    /// What stands before the other table's id in a wide table's headings, that table, and what stands after.
    pub(crate) fn pattern(&self) -> Option<[&'i str; 3]> {
        let (before, rest) = self.heading().split_once('{')?;
        let (table, after) = rest.split_once('}')?;
        Some([before, table, after])
    }

    fn wrong_total(&self, numbers: &[f64]) -> Option<Diagnostic> {
        let (total, sum) = (self.item.number("total")?, numbers.iter().sum::<f64>());
        let [name, sum_as_text, total_as_text] = [self.name.to_owned(), written(sum), written(total)];
        ((sum - total).abs() > Inventory::TOTAL_TOLERANCE * total.abs()).then(|| {
            Diagnostic::error(format!(
                "the column of `{name}` must add up to {total_as_text}, but adds up to {sum_as_text}"
            ))
            .at(&self.item.key_place)
        })
    }

    pub(crate) fn column(&self, across: Option<usize>, values: Vec<f64>) -> Column {
        let label = self.item.as_str().or(self.item.str("label")).map(str::to_owned);
        Column {
            label,
            unit: self.item.text("unit"),
            source: None,
            lines: None,
            across,
            values,
            is_probability: self.item.flag("probability") == Some(true),
            total: self.item.number("total"),
            is_wide: self.pattern().is_some(),
            place: self.item.key_place.clone(),
        }
    }
}

/// The value, or nothing after reporting the problem at the item that asks for it.
pub(crate) fn accept<T>(
    reader: &mut Reader,
    open: &OpenTable,
    found: Result<T, Problem>,
    item: &Item,
) -> Option<T> {
    found.map_err(|problem| reader.report(open.locate(problem, &item.place))).ok()
}

/// None if there are any errors.
pub(crate) fn refuse(reader: &mut Reader, open: &OpenTable, errors: Vec<Diagnostic>) -> Option<()> {
    let count = errors.len();
    errors.into_iter().take(LISTED).for_each(|error| reader.report(error));
    if count > LISTED {
        let message = format!("there are {} more errors in {}", count - LISTED, open.table.account.file);
        reader.report(Diagnostic::error(message).at(&open.place));
    }
    (count == 0).then_some(())
}

/// For each column that is wanted, its number in each row.
pub(crate) fn read(
    reader: &mut Reader,
    open: &mut OpenTable,
    wanted: &[(usize, &Declared)],
) -> Option<Vec<Vec<f64>>> {
    for &(at, Declared { name, item }) in wanted {
        open.table.record_use(at, name);
        let warning =
            unit_warning(reader, open, at, name, item.str("unit")).filter(|_| item.get("scale").is_none());
        // A wide table's headings may be anything.
        if let Some(warning) = warning.filter(|_| !item.str("column").is_some_and(|it| it.contains('{'))) {
            reader.report(warning.hint("give the column that `unit`, or a `scale`, with 1 if they agree"));
        }
    }
    let cells =
        open.numbers(&wanted.iter().map(|(at, it)| (*at, it.item.number("scale"))).collect::<Vec<_>>());
    let (open, mut errors) = (&*open, Vec::new());
    let refused = open.table.rows.iter().filter_map(|row| open.table.check_row(row).err());
    refuse(reader, open, refused.map(|problem| open.locate(problem, &open.place)).collect())?;
    let texts =
        cells.iter().zip(wanted).filter(|(cells, _)| cells.len() > 1 && cells.iter().all(Result::is_err));
    let listed_text = |(_, &(at, declared)): (_, &(usize, &Declared))| {
        let is_word = |row| text(open, row, at).is_ok_and(|it| it.starts_with(char::is_alphabetic));
        open.table.rows.iter().all(is_word).then(|| {
            Diagnostic::error(format!("the column `{}` holds text, and not numbers", open.table.heading(at)))
                .at(&declared.item.key_place)
                .hint("take it out of `columns`: any column of text can be tested, as in `street == 'Mill Lane'`")
        })
    };
    refuse(reader, open, texts.filter_map(listed_text).collect())?;
    let column = |(cells, (at, declared)): (Vec<Cell>, &(usize, &Declared))| {
        let number = |(cell, row): (Cell, &qra_table::Row)| {
            let empty = || {
                let message =
                    format!("row {}: the column `{}` has no value", row.number, open.table.heading(*at));
                Diagnostic::error(message)
                    .at(&open.source.line(row.number))
                    .hint("fill it in, or give the column an `otherwise`")
            };
            let given = cell.map_err(|problem| open.locate(problem, &open.place));
            let value = given.and_then(|it| it.or(declared.item.number("otherwise")).ok_or_else(empty));
            value.map_err(|error| errors.push(error)).unwrap_or(f64::NAN)
        };
        let numbers: Vec<f64> = cells.into_iter().zip(&open.table.rows).map(number).collect();
        errors.extend(declared.wrong_total(&numbers));
        numbers
    };
    let columns = cells.into_iter().zip(wanted).map(column).collect();
    refuse(reader, open, errors).map(|()| columns)
}
