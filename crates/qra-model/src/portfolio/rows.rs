//! A register's rows to slopes.

use qra_format::{Date, Item, OpenTable, Reader, written};
use qra_inventory::Map;
use qra_source::{Diagnostic, Place, did_you_mean};
use qra_table::{Body, Problem, Row, Rules, Table, composed, list_of_rows};

use crate::portfolio::columns::Roles;
use crate::portfolio::register::{Portfolio, Slope};

/// The only ids that the earlier rules took for totals.
const EARLIER_TOTALS: [&str; 7] = ["total", "totals", "grand total", "subtotal", "sum", "average", "mean"];

pub(super) fn read(
    reader: &mut Reader,
    open: &mut OpenTable,
    roles: &Roles,
    portfolio: &Portfolio,
    day_first: Option<bool>,
) -> Vec<Slope> {
    let (rules, mut columns) = (reader.manner.rules, roles.parameters.clone());
    open.table
        .sift(Body { id: Some(roles.id), numbers: &columns.iter().map(|&(at, _)| at).collect::<Vec<_>>() });
    // The earlier rules read coordinates as any other numbers, and let them settle the decimal mark.
    let locations = roles
        .location
        .filter(|_| rules.are_current())
        .map(|at| qra_inventory::read_locations(reader, open, at, portfolio.geographic, "slope"));
    columns
        .extend(roles.location.into_iter().flatten().filter(|_| !rules.are_current()).map(|at| (at, None)));
    let numbers = open.numbers(&columns);
    let dates = roles.date.map(|at| open.table.dates(at, day_first));
    let table = &open.table;
    let slope = |(index, row): (usize, &Row)| {
        let mut reading = RowReading::new(table, row, open.source.line(row.number), roles);
        if reading.accept(table.check_row(row)).is_some() {
            reading.check_id(roles.id, rules);
            reading.choose_model(roles, portfolio);
            let values =
                numbers.iter().map(|column| reading.accept(column[index].clone()).flatten()).collect();
            reading.slope.values = values;
            reading.slope.location = match &locations {
                Some(locations) => locations[index],
                None => reading.earlier_location(roles, portfolio.geographic),
            };
            let date = dates.as_ref().and_then(|dates| reading.accept(dates[index].clone())?);
            reading.slope.date =
                date.map(|it| Date { year: it.year() as u16, month: it.month() as u8, day: it.day() as u8 });
        }
        reading.slope
    };
    let slopes: Vec<Slope> = table.rows.iter().enumerate().map(slope).collect();
    warn_of_unreadable_text(reader, open, roles.name.iter().chain(&portfolio.described).copied());
    keep_account(&mut open.table, roles, portfolio, &slopes[..slopes.len().min(reader.manner.shown_rows)]);
    slopes
}

/// Gives the slopes their features' shapes, and brings their locations to degrees where the grid is known.
pub(super) fn place(
    reader: &mut Reader,
    open: &OpenTable,
    table: &Item,
    portfolio: &mut Portfolio,
) -> Option<()> {
    let (layer, locations) =
        (Map::of_layer(reader, open, table, false), portfolio.slopes.iter().map(|it| it.location));
    let is_layer = layer.is_some();
    let map = layer.or_else(|| Map::of_columns(reader, open, table, locations, portfolio.geographic))?;
    (portfolio.geographic, portfolio.epsg) = (map.coordinates.is_geographic, map.coordinates.epsg);
    for (at, slope) in portfolio.slopes.iter_mut().enumerate() {
        (slope.location, slope.shape) = (map.location(at), map.shapes[at].clone().filter(|_| is_layer));
    }
    Some(())
}

/// One row on its way to a slope.
struct RowReading<'a> {
    table: &'a Table,
    row: &'a Row,
    slope: Slope,
}

impl<'a> RowReading<'a> {
    fn new(table: &'a Table, row: &'a Row, place: Place, roles: &Roles) -> Self {
        let text = |at: usize| table.text_of(row, at).ok().flatten().map(String::from);
        let slope = Slope {
            id: text(roles.id).unwrap_or_default(),
            name: roles.name.and_then(text),
            model: None,
            row: Some(row.number),
            place,
            values: Vec::new(),
            cells: (0..table.headers.len()).map(|at| text(at).unwrap_or_default()).collect(),
            location: None,
            shape: None,
            date: None,
            errors: Vec::new(),
        };
        Self { table, row, slope }
    }

    fn refuse(&mut self, message: &str, hint: Option<String>) {
        let error = Diagnostic::error(format!("row {}: {message}", self.row.number));
        self.slope.errors.push(error.at(&self.slope.place).maybe_hint(hint));
    }

    fn refuse_in(&mut self, column: usize, what: &str, hint: &str) {
        self.refuse(&format!("the column `{}` {what}", self.table.headers[column]), Some(hint.to_owned()));
    }

    fn accept<T>(&mut self, result: Result<T, Problem>) -> Option<T> {
        result.map_err(|problem| self.refuse(&problem.message, problem.hint)).ok()
    }

    fn check_id(&mut self, column: usize, rules: Rules) {
        if self.accept(self.table.text_of(self.row, column)).is_none() {
            return;
        }
        let id = self.slope.id.to_lowercase();
        if id.chars().all(|c| matches!(c, '-' | '–' | '—')) || matches!(&*id, "n/a" | "<null>") {
            self.slope.id.clear();
            self.refuse_in(column, "is empty", "give the slope an id, or list the row in `skip_rows`");
        } else if !rules.are_current() && EARLIER_TOTALS.contains(&id.trim_end_matches(':')) {
            let what = format!("has `{}`, so this seems to be no slope", self.slope.id);
            self.refuse_in(column, &what, "remove the row from the register");
        }
    }

    fn choose_model(&mut self, roles: &Roles, portfolio: &Portfolio) {
        let choices =
            &portfolio.models[..portfolio.models.len().saturating_sub(usize::from(roles.has_default_model))];
        let Some(column) = roles.model else {
            self.slope.model = Some(choices.len());
            return;
        };
        let Some(chosen) = self.accept(self.table.text_of(self.row, column)) else { return };
        let (chosen, names) =
            (chosen.unwrap_or_default(), || choices.iter().map(|model| model.name.as_str()));
        let in_any_case = || names().position(|name| composed(name).to_lowercase() == chosen.to_lowercase());
        let default =
            (roles.has_default_model && self.table.lacks_value(self.row, column)).then_some(choices.len());
        self.slope.model = names().position(|name| name == chosen).or_else(in_any_case).or(default);
        if self.slope.model.is_none() {
            self.refuse_in(
                column,
                &format!("has `{chosen}`, which is not under [models]"),
                &did_you_mean(&chosen, names()),
            );
        }
    }

    /// Takes the coordinates from the end of the values, and refuses the slope if they are off the globe.
    fn earlier_location(&mut self, roles: &Roles, is_geographic: bool) -> Option<(f64, f64)> {
        let [x, y] = roles.location?;
        let [Some(east), Some(north)] = self.slope.values.split_off(roles.parameters.len())[..] else {
            return None;
        };
        if is_geographic && (east.abs() > 180.0 || north.abs() > 90.0) {
            let hint = "longitude runs to ±180, and latitude to ±90";
            self.refuse_in(if east.abs() > 180.0 { x } else { y }, "is not in degrees on the globe", hint);
            return None;
        }
        Some((east, north))
    }
}

/// A name or a district does not change the risk, so its slope is assessed without it.
fn warn_of_unreadable_text(reader: &mut Reader, open: &OpenTable, columns: impl Iterator<Item = usize>) {
    for column in columns {
        let faults: Vec<Problem> =
            open.table.rows.iter().filter_map(|row| open.table.text_of(row, column).err()).collect();
        let rows: Vec<usize> = faults.iter().filter_map(|fault| fault.row).collect();
        if let Some((first, &row)) = faults.first().zip(rows.first()) {
            let warning = Diagnostic::warning(format!(
                "{}, which is taken as empty ({})",
                first.message,
                list_of_rows(&rows)
            ));
            reader.report(warning.at(&open.source.line(row)).maybe_hint(first.hint.clone()));
        }
    }
}

/// Records what each column is for, and its values for the slopes that are to be shown.
fn keep_account(table: &mut Table, roles: &Roles, portfolio: &Portfolio, shown: &[Slope]) {
    let number = |slope: &Slope| {
        vec![format!("{}{}", slope.row.unwrap_or(0), if slope.errors.is_empty() { "" } else { " (refused)" })]
    };
    table.account.values = shown.iter().map(number).collect();
    let mut add = |column: usize, gives: &str, value: &dyn Fn(&Slope) -> Option<String>| {
        table.record_use(column, gives);
        table
            .account
            .values
            .iter_mut()
            .zip(shown)
            .for_each(|(row, slope)| row.push(value(slope).unwrap_or_default()));
    };
    let texts = [(Some(roles.id), "id"), (roles.name, "name"), (roles.model, "model")];
    let described = portfolio
        .described
        .iter()
        .map(|&at| (Some(at), if portfolio.grouped.contains(&at) { "group" } else { "description" }));
    for (at, gives) in texts.into_iter().chain(described).filter_map(|(at, gives)| Some((at?, gives))) {
        add(at, gives, &|slope| Some(slope.cells[at].clone()));
    }
    for (index, (&(at, _), column)) in roles.parameters.iter().zip(&portfolio.columns).enumerate() {
        add(at, &column.parameter, &|slope| slope.values.get(index)?.map(written));
    }
    if let Some([x, y]) = roles.location {
        let [east, north] =
            if portfolio.geographic { ["longitude", "latitude"] } else { ["easting", "northing"] };
        add(x, east, &|slope| slope.location.map(|(east, _)| written(east)));
        add(y, north, &|slope| slope.location.map(|(_, north)| written(north)));
    }
    if let Some(at) = roles.date {
        add(at, "date", &|slope| slope.date.map(|date| date.to_string()));
    }
}
