//! A value for each pair of rows of two tables.

use std::collections::HashMap;

use qra_format::{Item, OpenTable, Reader};
use qra_source::Diagnostic;
use qra_table::{Body, matches_header};

use crate::inventory::{Column, Inventory, Row};
use crate::numbers::{self, Declared, accept, refuse};
use crate::texts::text;

/// More pairs than this could not be assessed.
const MOST_PAIRS: usize = 20_000_000;

/// In a wide table, the column for each row of the other table.
pub(crate) fn wide(
    reader: &mut Reader,
    open: &OpenTable,
    declared: &Declared,
    other: &[Row],
) -> Option<Vec<usize>> {
    let ([before, _, after], headings) = (declared.pattern()?, &open.table.headers);
    let mut places: HashMap<String, Vec<usize>> = HashMap::new();
    headings
        .iter()
        .zip(0..)
        .for_each(|(heading, at)| places.entry(heading.trim().to_lowercase()).or_default().push(at));
    let (mut found, mut errors) = (Vec::new(), Vec::new());
    for row in other {
        let heading = format!("{before}{}{after}", row.id);
        let alike = || {
            Vec::from_iter(
                (0..headings.len()).filter(|&at| matches_header(&headings[at], &heading).is_some()),
            )
        };
        let fitting = places.get(&heading.to_lowercase()).cloned().unwrap_or_else(alike);
        match &fitting[..] {
            // `1.5` and `15` are alike but for their punctuation, and must not share a column.
            &[at] if !found.contains(&at) => found.push(at),
            places => {
                let (file, how_many) =
                    (&open.table.account.file, if places.len() > 1 { "more than one" } else { "no" });
                let message = format!(
                    "row {}: {file} has {how_many} column `{heading}` for this row",
                    row.place.line()
                );
                errors
                    .push(Diagnostic::error(message).at(&row.place).hint("it needs one value for each pair"));
            }
        }
    }
    refuse(reader, open, errors).map(|()| found)
}

/// Warns of a wide table's columns that have no row in the other table. To leave a flow out would lower the risk.
pub(crate) fn warn_of_spare(
    reader: &mut Reader,
    open: &OpenTable,
    wanted: &[(usize, &Declared)],
    all: &[Declared],
) {
    let unused =
        open.table.headers.iter().enumerate().filter(|(at, _)| wanted.iter().all(|(used, _)| used != at));
    for (_, heading) in unused {
        let fits = |[before, _, after]: &[&str; 3]| {
            let [heading, before, after] =
                [heading, *before, *after].map(|it| it.to_lowercase().replace('_', " "));
            before.len() + after.len() > 0 && heading.starts_with(&before) && heading.ends_with(&after)
        };
        if let Some([_, table, _]) = all.iter().filter_map(Declared::pattern).find(fits) {
            let warning =
                Diagnostic::warning(format!("the column `{heading}` is not used: `{table}` has no such row"));
            reader.report(warning.at(&open.source.line(open.table.header_row)));
        }
    }
}

/// The columns of a long table, and the place of the table that they join.
pub(crate) fn long(
    reader: &mut Reader,
    open: &mut OpenTable,
    item: &Item,
    tables: &[Inventory],
) -> Option<(usize, Vec<(String, Column)>)> {
    let pairs = item.get("pairs")?;
    let mut side = |(id, heading): (&String, &Item)| {
        let Some(table) = tables.iter().position(|it| it.id == *id) else {
            reader.unknown("table", id, &heading.key_place, tables.iter().map(|it| it.id.as_str()));
            return None;
        };
        Some((table, accept(reader, open, open.table.column(heading.as_str()?), heading)?))
    };
    let Ok(mut sides) = <[_; 2]>::try_from(pairs.entries().map(&mut side).collect::<Option<Vec<_>>>()?)
    else {
        reader.report(Diagnostic::error("`pairs` must name two tables").at(&pairs.place));
        return None;
    };
    // It is printed down the page by the longer one.
    sides.sort_by_key(|&(table, _)| std::cmp::Reverse(tables[table].rows.len()));
    let [(first, _), (second, _)] = sides;
    let (down, across) = (&tables[first].rows, &tables[second].rows);
    if down.len().saturating_mul(across.len()) > MOST_PAIRS {
        reader.report(
            Diagnostic::error(format!("these tables have more than {MOST_PAIRS} pairs")).at(&pairs.place),
        );
        return None;
    }

    let declared = Declared::all(item);
    let find = |it| Some((accept(reader, open, open.table.column(Declared::heading(it)), it.item)?, it));
    let wanted: Vec<(usize, &Declared)> = declared.iter().map(find).collect::<Option<_>>()?;
    sides.iter().for_each(|&(table, at)| open.table.record_use(at, &tables[table].id));
    open.table
        .sift(Body { id: Some(sides[0].1), numbers: &wanted.iter().map(|(at, _)| *at).collect::<Vec<_>>() });
    let numbers = numbers::read(reader, open, &wanted)?;
    let rows = rows_of_pairs(reader, open, sides.map(|(table, at)| (&tables[table], at)))?;

    let (mut columns, mut errors) = (Vec::new(), Vec::new());
    for (declared, numbers) in declared.iter().zip(numbers) {
        let value = |(pair, row): (usize, &Option<usize>)| {
            row.map(|row| numbers[row]).or(declared.item.number("otherwise")).unwrap_or_else(|| {
                let (one, other) = (&down[pair / across.len()], &across[pair % across.len()]);
                let (line, file) = (one.place.line(), &open.table.account.file);
                let error = Diagnostic::error(format!(
                    "row {line}: {file} has no row for `{}` with `{}`",
                    one.id, other.id
                ));
                errors.push(error.at(&one.place).hint("add one, or give the column an `otherwise`"));
                f64::NAN
            })
        };
        let mut column = declared.column(Some(second), rows.iter().enumerate().map(value).collect());
        column.source = item.text("source");
        let lines = rows.iter().map(|row| row.map_or(0, |at| open.table.rows[at].number as u32));
        column.lines = Some((open.source.clone(), lines.collect()));
        columns.push((declared.name.to_owned(), column));
        refuse(reader, open, std::mem::take(&mut errors))?;
    }
    Some((first, columns))
}

/// For each pair, the place of its row. Each side is a table, and the column with its ids.
fn rows_of_pairs(
    reader: &mut Reader,
    open: &OpenTable,
    sides: [(&Inventory, usize); 2],
) -> Option<Vec<Option<usize>>> {
    let ids = sides.map(|(table, _)| {
        table.rows.iter().map(|row| row.id.to_lowercase()).zip(0..).collect::<HashMap<_, usize>>()
    });
    let [down, across] = ids.each_ref().map(HashMap::len);
    let (mut rows, mut errors) = (vec![None; down * across], Vec::new());
    for (index, row) in open.table.rows.iter().enumerate() {
        let error = |message: String| {
            Diagnostic::error(format!("row {}: {message}", row.number)).at(&open.source.line(row.number))
        };
        let place = |side: usize| {
            let (table, at) = sides[side];
            let id = text(open, row, at).map_err(|problem| open.locate(problem, &open.place))?;
            // A GIS writes whole numbers as `1.0`.
            let as_number = || ids[side].get(&id.parse::<f64>().ok()?.to_string());
            ids[side]
                .get(&id.to_lowercase())
                .or_else(as_number)
                .copied()
                .ok_or_else(|| error(format!("`{}` has no row `{id}`", table.id)))
        };
        match place(0).and_then(|one| Ok(one * across + place(1)?)) {
            Ok(pair) => errors.extend(rows[pair].replace(index).map(|first: usize| {
                error(format!("this pair is also in row {}", open.table.rows[first].number))
            })),
            Err(unknown) => errors.push(unknown),
        }
    }
    refuse(reader, open, errors).map(|()| rows)
}
