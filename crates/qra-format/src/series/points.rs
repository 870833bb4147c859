//! The points of a curve or a rating.

use qra_notation::{has_word, says_magnitude, says_return_period};
use qra_series::tidy::{Changes, CurveShape, Point, tidy};
use qra_source::Diagnostic;
use qra_table::{Layout, list_of_rows};

use super::columns::{Line, Wanted, layout};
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

/// What a hazard curve's table has for each load.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Likelihood {
    Frequency,
    ReturnPeriod,
    /// Of at least one exceedance in so many years.
    Probability(f64),
}

impl Likelihood {
    /// Events are taken to be a Poisson process. A certain one has no finite frequency.
    fn frequency(self, value: f64) -> Result<f64, &'static str> {
        match self {
            Self::Frequency => Ok(value),
            Self::ReturnPeriod if value > 0.0 => Ok(value.recip()),
            Self::ReturnPeriod => Err("a return period, which is above 0"),
            Self::Probability(years) if (0.0..=1.0).contains(&value) => Ok((-value).ln_1p().abs() / years),
            Self::Probability(_) => {
                Err("a probability, which is from 0 to 1; for per cent, set `scale = 0.01`")
            }
        }
    }
}

fn says_probability(heading: &str) -> bool {
    has_word(heading, &["probability", "prob", "aep", "poe", "chance"])
}

fn says_likelihood(heading: &str) -> bool {
    let is_rate =
        has_word(heading, &["rate"]) && !has_word(heading, &["flow", "rain", "rainfall", "drawdown"]);
    is_rate
        || says_return_period(heading)
        || says_probability(heading)
        || has_word(heading, &["frequency", "freq", "afe", "exceedance", "lambda"])
}

/// Whether a heading such as `PoE in 50 years` names a time longer than a year.
fn names_years(heading: &str) -> bool {
    let lower = heading.to_lowercase();
    let mut numbers =
        lower.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse::<u32>().ok());
    has_word(heading, &["y", "yr", "yrs", "year", "years"]) && numbers.any(|years| years > 1)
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

    /// What the values are: as the project says, or as the file leaves no doubt.
    fn likelihood(
        &mut self,
        item: &Item,
        open: &OpenTable,
        headings: &Headings,
        points: &[Point],
    ) -> Result<Likelihood, Diagnostic> {
        let (first, last) = (points[0], points[points.len() - 1]);
        let rises = (last.load - first.load) * (last.value - first.value) > 0.0;
        let (heading, file) = (&headings.value, &open.table.account.file);
        let is_open_quake = heading.starts_with("poe-");
        let stated = open.table.stated("investigation_time").filter(|&years| years > 0.0);
        if says_likelihood(&headings.load) && !says_likelihood(heading) && (rises || first.load > last.load) {
            return Err(Diagnostic::error(format!("`{}` seems to be no load", headings.load))
                .hint("name the column of loads first"));
        }
        let is_in_per_cent =
            heading.contains('%') || has_word(heading, &["percent", "pct", "cent", "percentage"]);
        let has_signs = open.table.rows.iter().any(|row| row.text(headings.values_at).ends_with('%'));
        if item.get("scale").is_none() && (is_in_per_cent && !has_signs || says_magnitude(heading)) {
            return Err(Diagnostic::error(format!("`{heading}` in {file} says that its numbers are not as they stand"))
                .hint("give their factor, such as `scale = 0.01` for per cent, or `scale = 1` to take them as they are"));
        }
        let set_years = "set `values = \"probability\"`, and `years` to the time that each is for";
        match (item.str("values"), item.number("years"), stated) {
            (Some("frequency"), ..) => Ok(Likelihood::Frequency),
            (Some("return_period"), ..) => Ok(Likelihood::ReturnPeriod),
            (_, Some(years), Some(stated)) if years != stated => Err(Diagnostic::error(format!(
                "`years` is {years}, but {file} states an investigation time of {stated}"
            ))),
            (_, Some(years), _) | (_, _, Some(years)) => Ok(Likelihood::Probability(years)),
            _ if is_open_quake || names_years(heading) && !rises && says_probability(heading) => Err(
                Diagnostic::error(format!("`{heading}` in {file} seems to be a probability over some years"))
                    .hint(set_years),
            ),
            (Some(_), ..) => Ok(Likelihood::Probability(1.0)),
            _ if rises && says_return_period(heading) => Ok(Likelihood::ReturnPeriod),
            _ if rises => Err(Diagnostic::error(format!(
                "the curve in {file} is not monotonic as a frequency: its values rise with the load"
            ))
            .hint("if they are return periods, set `values = \"return_period\"`")),
            _ => {
                if says_probability(heading) {
                    let warning =
                        Diagnostic::warning(format!("`{heading}` in {file} is taken as a yearly frequency"));
                    self.report(
                        warning
                            .at(&open.place)
                            .hint("set `values = \"probability\"` to convert it, or `\"frequency\"`"),
                    );
                }
                Ok(Likelihood::Frequency)
            }
        }
    }

    fn make_frequencies(
        &mut self,
        item: &Item,
        open: &mut OpenTable,
        headings: &Headings,
        points: &mut [Point],
    ) -> Option<()> {
        let found = self.likelihood(item, open, headings, points);
        let likelihood = found.map_err(|error| self.report(error.at(&open.place))).ok()?;
        for point in points {
            let refuse = |what| {
                Diagnostic::error(format!("{} is not {what}", point.value)).at(&open.source.line(point.row))
            };
            point.value = likelihood.frequency(point.value).map_err(|what| self.report(refuse(what))).ok()?;
        }
        open.table.account.steps.extend(match likelihood {
            Likelihood::Frequency => None,
            Likelihood::ReturnPeriod => Some("return periods T are made frequencies 1 / T".into()),
            Likelihood::Probability(years) => {
                let (time, divisor) = if years == 1.0 {
                    ("a year".into(), String::new())
                } else {
                    (format!("{years} years"), format!(" / {years}"))
                };
                Some(format!("probabilities P in {time} are made frequencies −ln(1 − P){divisor}"))
            }
        });
        Some(())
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

/// The words over a curve's two quantities.
struct Headings {
    load: String,
    value: String,
    values_at: usize,
}
