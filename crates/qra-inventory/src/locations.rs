//! Where a table's rows are. A location only feeds the map, so a bad one never stops an assessment.

use qra_format::{OpenTable, Reader};
use qra_source::Diagnostic;
use qra_table::{Axis, Problem, Row, list_of_rows};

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
    let locations = table.rows.iter().zip(&columns[0]).zip(&columns[1]).map(&mut locate).collect();
    if let Some((why, &row)) = first.zip(rows.first()) {
        let message = format!(
            "a {noun} with a faulty location is assessed, but left off the map ({}); in row {row}, {why}",
            list_of_rows(&rows)
        );
        reader.report(Diagnostic::warning(message).at(&open.source.line(row)));
    }
    locations
}
