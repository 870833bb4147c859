//! Where a table's rows are. A location only feeds the map, so a bad one never stops an assessment.

use qra_format::{OpenTable, Reader};
use qra_source::Diagnostic;
use qra_table::{Axis, Problem, Row, list_of_rows};

/// A place is stray at so many times the median distance from the middle of them all.
const STRAY: f64 = 50.0;

type Coordinate = Result<Option<f64>, Problem>;

/// Each row's location, with one warning for those that cannot be used, which calls a row `noun`.
pub fn read_locations(
    reader: &mut Reader,
    open: &OpenTable,
    [x, y]: [usize; 2],
    is_geographic: bool,
    noun: &str,
) -> Vec<Option<(f64, f64)>> {
    let table = &open.table;
    let columns: Vec<Vec<Coordinate>> = if is_geographic {
        let degrees = |(at, axis)| table.rows.iter().map(|row| table.degrees(row, at, axis)).collect();
        [(x, Axis::Longitude), (y, Axis::Latitude)].map(degrees).into()
    } else {
        table.numbers(&[(x, None), (y, None)])
    };
    let (mut rows, mut first) = (Vec::new(), None);
    let mut locate = |((row, x), y): ((&Row, &Coordinate), &Coordinate)| {
        let why = match (x, y) {
            _ if table.check_row(row).is_err() => return None,
            (Ok(None), Ok(None)) => return None,
            (Err(problem), _) | (_, Err(problem)) => problem.message.clone(),
            (Ok(Some(0.0)), Ok(Some(0.0))) if is_geographic => {
                "0, 0 is in the sea, and stands for no location".into()
            }
            (&Ok(Some(x)), &Ok(Some(y))) => return Some((x, y)),
            _ => "one coordinate is missing".into(),
        };
        rows.push(row.number);
        first.get_or_insert(why);
        None
    };
    let locations: Vec<_> = table.rows.iter().zip(&columns[0]).zip(&columns[1]).map(&mut locate).collect();
    if let Some((why, &row)) = first.zip(rows.first()) {
        let message = format!(
            "a {noun} with a faulty location is assessed, but left off the map ({}); in row {row}, {why}",
            list_of_rows(&rows)
        );
        reader.report(Diagnostic::warning(message).at(&open.source.line(row)));
    }
    warn_of_strays(reader, open, &locations);
    locations
}

/// A slip in one coordinate puts its place far off, and shrinks all the others to a dot on the map.
pub(crate) fn warn_of_strays(reader: &mut Reader, open: &OpenTable, locations: &[Option<(f64, f64)>]) {
    let median = |of: &dyn Fn(&(f64, f64)) -> f64| {
        let mut values = Vec::from_iter(locations.iter().flatten().map(of));
        let middle = values.len() / 2;
        (middle > 0).then(|| *values.select_nth_unstable_by(middle, f64::total_cmp).1)
    };
    let Some(centre) = median(&|it| it.0).zip(median(&|it| it.1)) else { return };
    let distance = |it: &(f64, f64)| (it.0 - centre.0).hypot(it.1 - centre.1);
    let Some(usual) = median(&distance).filter(|&it| it > 0.0) else { return };
    let far = open
        .table
        .rows
        .iter()
        .zip(locations)
        .filter(|(_, it)| it.is_some_and(|it| distance(&it) > STRAY * usual));
    let rows = Vec::from_iter(far.map(|(row, _)| row.number));
    // Many of them are another district.
    if let Some(&first) = rows.first().filter(|_| rows.len() <= 1 + locations.len() / 20) {
        let message = format!("a location lies far from all the others ({})", list_of_rows(&rows));
        reader
            .report(Diagnostic::warning(message).at(&open.source.line(first)).hint("check its coordinates"));
    }
}
