//! The points of a curve or a rating.

use qra_series::tidy::{Changes, CurveShape, Point, tidy};
use qra_source::Diagnostic;
use qra_table::{Layout, list_of_rows};

use super::columns::{Line, Wanted, layout};
use super::likelihood::Headings;
use crate::formula::Formula;
use crate::item::{Item, Value};
use crate::reader::Reader;
use crate::table::{OpenTable, row_choice};

/// What a curve's key asks for.
#[derive(Debug, Clone, Copy)]
pub struct Points<'a> {
    /// What they stand for.
    pub shape: CurveShape<'a>,
    /// Whether the curve runs on beyond them.
    pub extrapolate: bool,
}

fn wanted(item: &Item, load: usize, value: usize) -> [Wanted; 2] {
    [
        Wanted { column: load, gives: "load", scale: item.number("load_scale") },
        Wanted { column: value, gives: "value", scale: item.number("scale") },
    ]
}

impl Reader<'_> {
    /// Pairs from a list or a file, one after the other. None after an error.
    pub fn points(&mut self, item: &Item, asked: Points) -> Option<Vec<Formula>> {
        if let Value::List(rows) = &item.value {
            let is_sound = rows.iter().all(|row| !row.is_invalid());
            return is_sound.then(|| rows.iter().flat_map(Item::as_list).map(Item::formula).collect());
        }
        self.refuse_idle_keys(item, asked.shape)?;
        let columns = item.list("columns");
        self.with_table(
            item,
            if columns.is_empty() { Layout::Across } else { layout(columns) },
            |reader, open| {
                let (lines, headings) = if columns.is_empty() {
                    reader.along_row(item, open)
                } else {
                    reader.down_columns(item, open)
                }?;
                reader.warn_of_gaps(open, &lines);
                let point = |line: &Line| match *line.values.as_deref()? {
                    [load, value] => Some(Point { row: line.row, load, value }),
                    _ => None,
                };
                let mut points: Vec<Point> = lines.iter().filter_map(point).collect();
                if reader.manner.rules.are_current() {
                    if let CurveShape::Hazard(_) = asked.shape {
                        reader.make_frequencies(item, open, &headings, &mut points)?;
                    }
                    let changes = tidy(&mut points, asked.shape);
                    reader.tell_of(&changes, open, asked, points.len())?;
                }
                reader
                    .show_values(open, points.iter().map(|point| (point.row, vec![point.load, point.value])));
                let numbers = |point: &Point| {
                    [point.load, point.value].map(|it| Formula::number(it, &open.source.line(point.row)))
                };
                Some(points.iter().flat_map(numbers).collect())
            },
        )
    }

    fn refuse_idle_keys(&mut self, item: &Item, shape: CurveShape) -> Option<()> {
        if item.is_invalid() || item.entries().any(|(_, entry)| entry.is_invalid()) {
            return None;
        }
        let why = |key: &str| match key {
            "across" | "row" if item.get("columns").is_some() => Some("does not go with `columns`"),
            "values" | "years" if !matches!(shape, CurveShape::Hazard(_)) => {
                Some("is only for a hazard curve")
            }
            "years" if item.str("values").is_some_and(|it| it != "probability") => {
                Some("is only for probabilities")
            }
            "scale" if item.str("across") == Some("values") && item.number(key) > Some(1.0) => {
                Some("would multiply the values in the headings; `load_scale` is for the loads under them")
            }
            "years" if item.number(key).is_none_or(|years| years <= 0.0) => Some("must be above 0"),
            _ => None,
        };
        let Some((key, why)) = item.entries().find_map(|(key, _)| Some((key, why(key)?))) else {
            return Some(());
        };
        self.report(Diagnostic::error(format!("`{key}` {why}")).at(&item.get(key)?.key_place));
        None
    }

    fn down_columns(&mut self, item: &Item, open: &mut OpenTable) -> Option<(Vec<Line>, Headings)> {
        let [load, value] = item.list("columns") else { return None };
        let (load, value) = (self.place_of(open, load)?, self.place_of(open, value)?);
        let wanted = wanted(item, load, value);
        let lines = self.sifted_lines(open, &wanted)?;
        Some((
            lines,
            Headings { load: open.table.heading(load), value: open.table.heading(value), values_at: value },
        ))
    }

    fn along_row(&mut self, item: &Item, open: &mut OpenTable) -> Option<(Vec<Line>, Headings)> {
        let is_open_quake = open.table.headers.iter().any(|heading| heading.starts_with("poe-"));
        if item.get("across").is_none() && !is_open_quake {
            let error = Diagnostic::error("`columns` is needed here").at(&item.key_place);
            self.report(error.hint("name the two columns, or set `across` if the curve runs along a row"));
            return None;
        }
        let corner = open.table.heading(0);
        let turned = open.table.turn(item.get("row").map(row_choice).as_ref());
        let first = self.accept_in(open, turned)?;
        let (load, value, heading) =
            if item.str("across") == Some("values") { (1, 0, corner) } else { (0, 1, first) };
        let wanted = wanted(item, load, value);
        let lines = self.lines(open, &wanted)?;
        Some((lines, Headings { load: String::new(), value: heading, values_at: value }))
    }

    fn tell_of(
        &mut self,
        changes: &Changes,
        open: &mut OpenTable,
        asked: Points,
        points: usize,
    ) -> Option<()> {
        let is_turned = open.table.account.rows == 1;
        let name = |rows: &[usize]| match rows.len() {
            1 if is_turned => "1 point".to_owned(),
            count if is_turned => format!("{count} points"),
            _ => list_of_rows(rows),
        };
        let account = &mut open.table.account;
        account
            .steps
            .extend(changes.is_reversed.then(|| "it is read from its last point to its first".into()));
        for (rows, what) in [
            (&changes.repeated, "repeated points are left out"),
            (&changes.unreachable, "values at its ends that cannot be interpolated, such as 0, are left out"),
            (&changes.level, "it is level in places"),
            (&changes.steps, "it has a step at one load"),
        ] {
            account.steps.extend((!rows.is_empty()).then(|| format!("{what} ({})", name(rows))));
        }
        let file = &account.file;
        if let Some(&row) = changes.steps.first() {
            let warning = Diagnostic::warning(format!(
                "{file} has two values at one load, which are taken as a step ({})",
                name(&changes.steps)
            ));
            self.report(
                warning.at(&open.source.line(row)).hint("if the loads are rounded, give them more figures"),
            );
        }
        let error = match () {
            () if points < 2 => Diagnostic::error(format!(
                "the curve in {file} has fewer than two points that can be interpolated"
            )),
            () if changes.ends_level && asked.extrapolate => {
                Diagnostic::error(format!("the curve in {file} ends level, and cannot be extrapolated"))
                    .hint("list its last rows in `skip_rows`, or do without `extrapolate`")
            }
            () => return Some(()),
        };
        self.report(error.at(&open.place));
        None
    }
}
