//! What each row is called, and where it is.

use std::collections::HashMap;

use qra_format::{Item, OpenTable, Reader};
use qra_source::Diagnostic;
use qra_table::{Body, Problem};

use crate::inventory::{Coordinates, Row};
use crate::locations::read_locations;
use crate::map::Map;
use crate::numbers::{Declared, accept, refuse};
use crate::texts::text;

const DEGREES: u32 = 4326;

/// The texts that a key gives, alone or in a list.
pub fn one_or_more<'i>(table: &'i Item, key: &str) -> Vec<&'i str> {
    table.str(key).into_iter().chain(table.list(key).iter().filter_map(Item::as_str)).collect()
}

/// The column that a key names, or else that with the key's own name if there is one. The outer none is an error.
fn role(reader: &mut Reader, open: &mut OpenTable, table: &Item, key: &str) -> Option<Option<usize>> {
    let found = table
        .str(key)
        .map_or_else(|| open.table.find_column(key), |heading| open.table.column(heading).map(Some));
    let found = accept(reader, open, found, table.get(key).unwrap_or(table))?;
    found.inspect(|&at| open.table.record_use(at, key));
    Some(found)
}

/// Those that are data, in the order of the file.
pub(crate) fn read(reader: &mut Reader, open: &mut OpenTable, table: &Item) -> Option<Vec<Row>> {
    let headings = Some(one_or_more(table, "id")).filter(|it| !it.is_empty()).unwrap_or(vec!["id"]);
    let ids = headings.into_iter().map(|heading| open.table.column(heading)).collect();
    let ids: Vec<usize> = accept(reader, open, ids, table.get("id").or(table.get("file"))?)?;
    ids.iter().for_each(|&at| open.table.record_use(at, "id"));
    let numbers =
        Declared::all(table).into_iter().filter_map(|it| open.table.find_column(it.heading()).ok()?);
    let numbers: Vec<usize> = numbers.filter(|at| !ids.contains(at)).collect();
    open.table.sift(Body { id: ids.first().copied(), numbers: &numbers });
    let (name, chainage) = (role(reader, open, table, "name")?, role(reader, open, table, "chainage")?);
    let chainages = chainage.map(|at| open.table.numbers(&[(at, None)]).concat());

    let (open, mut seen) = (&*open, HashMap::new());
    let row = |(index, row): (usize, &qra_table::Row)| {
        let place = open.source.line(row.number);
        let error = |message: String| Diagnostic::error(format!("row {}: {message}", row.number)).at(&place);
        let cell = |at: usize| text(open, row, at).map_err(|problem| open.locate(problem, &place));
        let parts = ids.iter().map(|&at| cell(at)).collect::<Result<Vec<_>, _>>()?;
        if parts.iter().any(String::is_empty) {
            return Err(error("it has no id".into()).hint("give it one, or list the row in `skip_rows`"));
        }
        let id = parts.join(".");
        if let Some(first) = seen.insert(id.to_lowercase(), row.number) {
            return Err(
                error(format!("the id `{id}` is also that of row {first}")).hint("give each row its own")
            );
        }
        let along = |(at, numbers): (usize, &Vec<Result<Option<f64>, Problem>>)| {
            let written = cell(at)?;
            let value = station(&written).or(numbers[index].clone().ok().flatten());
            let refused = || error(format!("`{written}` is no chainage")).hint("write a number, or 12+340");
            Ok::<_, Diagnostic>((value.ok_or_else(refused)?, written))
        };
        Ok(Row {
            title: name
                .map(cell)
                .transpose()?
                .filter(|it| !it.is_empty())
                .unwrap_or_else(|| parts.join(", ")),
            id,
            location: None,
            shape: None,
            chainage: chainage.zip(chainages.as_ref()).map(along).transpose()?,
            place: place.clone(),
        })
    };
    let (rows, errors): (Vec<_>, Vec<_>) =
        open.table.rows.iter().enumerate().map(row).partition(Result::is_ok);
    let empty = open
        .table
        .rows
        .is_empty()
        .then(|| Diagnostic::error(format!("{} has no rows", open.table.account.file)).at(&open.place));
    refuse(reader, open, errors.into_iter().filter_map(Result::err).chain(empty).collect())?;
    let rows: Vec<Row> = rows.into_iter().flatten().collect();
    refuse(reader, open, mixed_chainages(&rows).into_iter().collect())?;
    Some(rows)
}

/// Among stations, `4.02` may be in kilometres or in metres.
fn mixed_chainages(rows: &[Row]) -> Option<Diagnostic> {
    let written = || rows.iter().filter_map(|row| Some((row, &row.chainage.as_ref()?.1)));
    let (_, station) = written().find(|(_, it)| self::station(it).is_some())?;
    let (row, number) = written().find(|(_, it)| self::station(it).is_none() && *it != "0")?;
    let message =
        format!("row {}: the chainage `{number}` is not written as `{station}` is", row.place.line());
    Some(Diagnostic::error(message).at(&row.place).hint("write them all in one way"))
}

/// `12+340` is 12,340.
fn station(written: &str) -> Option<f64> {
    let (whole, part) =
        written.trim_start_matches(|c: char| c.is_alphabetic() || c == ' ' || c == '.').split_once('+')?;
    let digits = part.split('.').next()?.len() as i32;
    Some(f64::from(whole.trim().parse::<u32>().ok()?) * 10_f64.powi(digits) + part.parse::<f64>().ok()?)
        .filter(|it| it.is_finite())
}

/// Gives the rows their locations, if the table has any.
pub(crate) fn locate(
    reader: &mut Reader,
    open: &mut OpenTable,
    table: &Item,
    rows: &mut [Row],
) -> Option<Coordinates> {
    if let Some(map) = Map::of_layer(reader, open, table, true) {
        for (at, row) in rows.iter_mut().enumerate() {
            (row.location, row.shape) = (map.location(at), map.shapes[at].clone());
        }
        return Some(map.coordinates);
    }
    let epsg = table.number("epsg").map(|code| code as u32);
    let usual =
        |[x, y]: [&str; 2]| Some([open.table.find_column(x).ok()??, open.table.find_column(y).ok()??]);
    let (columns, is_geographic) = match one_or_more(table, "coordinates")[..] {
        [x, y] => {
            let found = open.table.column(x).and_then(|x| Ok([x, open.table.column(y)?]));
            (accept(reader, open, found, table.get("coordinates")?)?, epsg == Some(DEGREES))
        }
        _ => usual(["longitude", "latitude"])
            .zip(Some(true))
            .or(usual(["easting", "northing"]).zip(Some(false)))?,
    };
    columns.into_iter().zip(["x", "y"]).for_each(|(at, gives)| open.table.record_use(at, gives));
    let locations = read_locations(reader, open, columns, is_geographic, "row");
    let is_blank =
        |row: &&qra_table::Row| columns.iter().all(|&at| text(open, row, at).is_ok_and(|it| it.is_empty()));
    let blank: Vec<usize> = open.table.rows.iter().filter(is_blank).map(|row| row.number).collect();
    if let Some(&first) = blank.first().filter(|_| blank.len() < rows.len()) {
        let message = format!(
            "a row with no location is assessed, but left off the plan ({})",
            qra_table::list_of_rows(&blank)
        );
        reader.report(Diagnostic::warning(message).at(&open.source.line(first)));
    }
    rows.iter_mut().zip(locations).for_each(|(row, location)| row.location = location);
    Some(Coordinates { is_geographic, epsg: epsg.filter(|_| !is_geographic) })
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_station_is_its_digits_run_together() {
        assert_eq!(
            ["12+340", "Ch 3+05.5", "12340", "a+b"].map(super::station),
            [Some(12_340.0), Some(305.5), None, None]
        );
    }
}
