//! `[tables]` to inventories.

use indexmap::IndexMap;
use qra_format::{Item, OpenTable, Reader, written};
use qra_source::Diagnostic;
use qra_table::Layout;

use crate::inventory::{Inventory, Row};
use crate::numbers::{self, Declared, accept};
use crate::{pairs, rows, texts};

/// The tables that have rows of their own, as they are listed; none after an error in any.
pub fn read_inventories(reader: &mut Reader, tables: Option<&Item>) -> Option<Vec<Inventory>> {
    let (long, plain): (Vec<_>, Vec<_>) =
        tables.into_iter().flat_map(Item::entries).partition(|(_, it)| it.get("pairs").is_some());
    let mut opened: Vec<Option<OpenTable>> =
        plain.iter().chain(&long).map(|(_, item)| open(reader, item)).collect();
    let (of_plain, of_long) = opened.split_at_mut(plain.len());
    let found = read_all(reader, plain.iter().zip(of_plain).collect(), long.iter().zip(of_long).collect());
    for open in opened.into_iter().flatten() {
        let name = open.table.account.file.clone();
        reader.close_table(open, &name);
    }
    found
}

type Opened<'a> = (&'a (&'a String, &'a Item), &'a mut Option<OpenTable>);

fn open(reader: &mut Reader, item: &Item) -> Option<OpenTable> {
    let of_pairs = item.get("pairs").and_then(|pairs| pairs.entries().next()?.1.as_str());
    let id = of_pairs.or(rows::one_or_more(item, "id").first().copied()).unwrap_or("id");
    reader.open_table(item.get("file")?, item, Layout::Named(id))
}

fn read_all(reader: &mut Reader, mut plain: Vec<Opened>, long: Vec<Opened>) -> Option<Vec<Inventory>> {
    let start = |((id, item), open): &mut Opened| {
        let open = open.as_mut()?;
        let mut rows = rows::read(reader, open, item)?;
        Some(Inventory {
            id: (*id).clone(),
            title: item.title(id),
            source: item.text("source"),
            coordinates: rows::locate(reader, open, item, &mut rows),
            rows,
            columns: IndexMap::default(),
            texts: IndexMap::new(),
            total_by: Vec::new(),
        })
    };
    // Each is read even if one before it is faulty, so that one run finds the errors in all.
    let mut tables: Vec<Inventory> =
        plain.iter_mut().map(start).collect::<Vec<_>>().into_iter().collect::<Option<_>>()?;
    let orders: Vec<Vec<usize>> = tables.iter_mut().map(put_in_order).collect();
    let mut is_sound = true;
    for (at, ((_, item), open)) in plain.into_iter().enumerate() {
        is_sound &= fill(reader, open.as_mut()?, item, &mut tables, at, &orders[at]).is_some();
    }
    for ((_, item), open) in long {
        let (at, columns) = pairs::long(reader, open.as_mut()?, item, &tables)?;
        for (name, column) in columns {
            let error = Diagnostic::error(format!("`{name}` is already a column of `{}`", tables[at].id))
                .at(&column.place);
            tables[at].columns.insert(name, column).inspect(|_| reader.report(error));
        }
    }
    is_sound.then_some(tables)
}

/// Sorts the rows by their chainage, and gives the place that each had in the file.
fn put_in_order(table: &mut Inventory) -> Vec<usize> {
    let mut rows: Vec<_> = std::mem::take(&mut table.rows).into_iter().enumerate().collect();
    let along = |row: &Row| row.chainage.as_ref().map_or(0.0, |(along, _)| *along);
    rows.sort_by(|(_, a), (_, b)| along(a).total_cmp(&along(b)));
    let order;
    (order, table.rows) = rows.into_iter().unzip();
    order
}

/// Reads the columns of the table at `at`.
fn fill(
    reader: &mut Reader,
    open: &mut OpenTable,
    item: &Item,
    tables: &mut [Inventory],
    at: usize,
    order: &[usize],
) -> Option<()> {
    let declared = Declared::all(item);
    // The other table, if it is wide, and the places of its columns.
    let find = |it: &Declared| match it.pattern() {
        None => Some((None, vec![accept(reader, open, open.table.column(it.heading()), it.item)?])),
        Some([_, id, _]) => {
            let others = || tables.iter().enumerate().filter(|(other, _)| *other != at);
            let Some((other, table)) = others().find(|(_, it)| it.id == id) else {
                reader.unknown("table", id, &it.item.place, others().map(|(_, it)| it.id.as_str()));
                return None;
            };
            Some((Some(other), pairs::wide(reader, open, it, &table.rows)?))
        }
    };
    let found: Vec<(Option<usize>, Vec<usize>)> =
        declared.iter().map(find).collect::<Vec<_>>().into_iter().collect::<Option<_>>()?;
    let wanted: Vec<(usize, &Declared)> = found
        .iter()
        .zip(&declared)
        .flat_map(|((_, places), it)| places.iter().map(move |&at| (at, it)))
        .collect();
    pairs::warn_of_spare(reader, open, &wanted, &declared);
    let numbers = numbers::read(reader, open, &wanted)?;
    show(open, &wanted, &numbers, reader.manner.shown_rows);

    let (table, mut rest) = (&mut tables[at], &numbers[..]);
    for (declared, (across, places)) in declared.iter().zip(&found) {
        let own = rest.split_off(..places.len())?;
        let values = order.iter().flat_map(|&row| own.iter().map(move |column| column[row])).collect();
        table.columns.insert(declared.name.into(), declared.column(*across, values));
    }
    let is_of_pair =
        |at: &usize| found.iter().any(|(across, places)| across.is_some() && places.contains(at));
    for at in (0..open.table.headers.len()).filter(|at| !is_of_pair(at)) {
        table.texts.entry(open.table.heading(at)).or_insert_with(|| texts::read(open, at, order));
    }
    // A condition can test `id` and `name`, whatever their columns are called.
    for (key, of_row) in [("id", (|it| it.id.clone()) as fn(&Row) -> String), ("name", |it| it.title.clone())]
    {
        if table.text_column(key).is_none() {
            table.texts.insert(key.into(), table.rows.iter().map(of_row).collect());
        }
    }
    for entry in item.list("total_by") {
        let at = accept(reader, open, open.table.column(entry.as_str()?), entry)?;
        open.table.record_use(at, "totals");
        table.total_by.extend(Some(open.table.heading(at)).filter(|it| table.texts.contains_key(it)));
    }
    Some(())
}

/// Keeps the first rows for `qra table`, with a cell for each column that has a use so far.
fn show(open: &mut OpenTable, wanted: &[(usize, &Declared)], numbers: &[Vec<f64>], count: usize) {
    let (table, uses) = (&open.table, &open.table.account.columns);
    let row = |(index, row): (usize, &qra_table::Row)| {
        let texts = uses[..uses.len().saturating_sub(wanted.len())].iter().map(|it| {
            let at = table.headers.iter().position(|heading| *heading == it.heading);
            at.and_then(|at| texts::text(open, row, at).ok()).unwrap_or_default()
        });
        [row.number.to_string()]
            .into_iter()
            .chain(texts)
            .chain(numbers.iter().map(|column| written(column[index])))
            .collect()
    };
    open.table.account.values = table.rows.iter().enumerate().take(count).map(row).collect();
}
