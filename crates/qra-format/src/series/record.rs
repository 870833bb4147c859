//! One column of numbers: a record of maxima, or another program's factors of safety.

use qra_series::annual_maxima::Peak;
use qra_series::dating::has_one_row_a_year;
use qra_source::Diagnostic;
use qra_table::Table;

use super::columns::{Line, Wanted, layout};
use crate::item::{Item, Value};
use crate::reader::Reader;
use crate::table::OpenTable;

/// A maximum this many times the next, or this far under it, may be a slip or a code.
const FAR_APART: f64 = 5.0;

/// Few records of annual maxima are longer.
const MOST_YEARS: usize = 150;

fn how_to_settle(Peak { row, value }: Peak) -> String {
    format!("if it is a code, set `missing = [{value}]`; if it is a value, `keep_rows = [{row}]`")
}

/// Puts each shown value's date after it, where columns of dates are in use.
fn add_dates(table: &mut Table, values: &[Peak]) {
    let dates: Vec<usize> = (table.account.columns.iter().skip(1))
        .filter_map(|used| (0..table.headers.len()).find(|&at| table.heading(at) == used.heading))
        .collect();
    for (shown, peak) in table.account.values.iter_mut().zip(values) {
        let row = &table.rows[table.rows.partition_point(|row| row.number < peak.row)];
        shown.extend(dates.iter().map(|&at| row.text(at).into_owned()));
    }
}

fn given(lines: &[Line]) -> Vec<Peak> {
    lines
        .iter()
        .filter_map(|line| Some(Peak { row: line.row, value: *line.values.as_ref()?.first()? }))
        .collect()
}

impl Reader<'_> {
    /// A list of factors of safety, or a column of them. None after an error.
    pub fn factors_of_safety(&mut self, item: &Item) -> Option<Vec<f64>> {
        self.column(item, "factor of safety", |reader, open, _, lines| {
            reader.warn_of_gaps(open, lines);
            let values = given(lines);
            let negative = values.iter().filter(|it| it.value < 0.0).copied();
            reader.refuse_values(open, negative, "cannot be a factor of safety")?;
            // Stability programs give a surface that cannot be solved a code such as 994.
            let is_code = |it: &&Peak| (900.0..1000.0).contains(&it.value) && it.value.fract() == 0.0;
            reader.refuse_values(
                open,
                values.iter().filter(is_code).copied(),
                "seems to be a code, and no factor of safety",
            )?;
            Some(values)
        })
    }

    /// A list of annual maxima, a column of them, or those of a dated record. None after an error.
    pub(crate) fn annual_maxima(&mut self, item: &Item) -> Option<Vec<f64>> {
        self.column(item, "value", |reader, open, column, lines| {
            let mut values = given(lines);
            values.sort_by(|a, b| a.value.total_cmp(&b.value));
            reader.refuse_values(
                open,
                stray_negatives(&values),
                "lies far below the other values, none of which is negative",
            )?;
            let maxima = match reader.dating(item, open, column)? {
                Some(dating) => reader.maxima_of_years(item, open, &dating, lines)?,
                None => {
                    reader.check_undated(item, open, column, &values)?;
                    reader.warn_of_gaps(open, lines);
                    given(lines)
                }
            };
            reader.warn_of_outliers(open, &maxima);
            Some(maxima)
        })
    }

    fn column(
        &mut self,
        item: &Item,
        gives: &'static str,
        take: impl FnOnce(&mut Self, &mut OpenTable, usize, &[Line]) -> Option<Vec<Peak>>,
    ) -> Option<Vec<f64>> {
        if let Value::List(entries) = &item.value {
            return entries.iter().map(Item::as_number).collect();
        }
        let named = item.get("column");
        self.with_table(item, layout(named.map(std::slice::from_ref).unwrap_or_default()), |reader, open| {
            let column = named.map_or(Some(0), |named| reader.place_of(open, named))?;
            let lines =
                reader.sifted_lines(open, &[Wanted { column, gives, scale: item.number("scale") }])?;
            let values = take(reader, open, column, &lines)?;
            reader.show_values(open, values.iter().map(|it| (it.row, vec![it.value])));
            add_dates(&mut open.table, &values);
            Some(values.iter().map(|it| it.value).collect())
        })
    }

    fn refuse_values(
        &mut self,
        open: &OpenTable,
        values: impl Iterator<Item = Peak>,
        why: &str,
    ) -> Option<()> {
        let refuse = |it: Peak| {
            Diagnostic::error(format!("{} {why}", it.value))
                .at(&open.source.line(it.row))
                .hint(how_to_settle(it))
        };
        self.refuse_rows(
            open,
            values.filter(|it| !open.table.is_settled(it.row, it.value)).map(refuse).collect(),
        )
    }

    /// A daily record whose dates are not understood would give a far kinder curve than its maxima.
    fn check_undated(&mut self, item: &Item, open: &OpenTable, column: usize, values: &[Peak]) -> Option<()> {
        let (table, count) = (&open.table, values.len());
        let is_dry = count > 24 && 5 * values.iter().filter(|it| it.value == 0.0).count() > count;
        let is_long = count > MOST_YEARS && !has_one_row_a_year(table, column);
        if item.flag("as_maxima") == Some(true) || !self.manner.rules.are_current() || !is_dry && !is_long {
            return Some(());
        }
        let message = format!(
            "{} has {count} values{}, so they seem to be no annual maxima, but it has no dates that can be read",
            table.account.file,
            if is_dry { ", many of them 0" } else { "" }
        );
        // A bare list may be the years of a simulation.
        let is_refused = is_dry || table.headers.len() > 1;
        let doubt = if is_refused { Diagnostic::error(message) } else { Diagnostic::warning(message) };
        self.report(
            doubt
                .at(&open.place)
                .hint("name its dates with `date`, or set `as_maxima = true` to fit every row"),
        );
        (!is_refused).then_some(())
    }

    fn warn_of_outliers(&mut self, open: &OpenTable, maxima: &[Peak]) {
        let mut sorted = maxima.to_vec();
        sorted.sort_by(|a, b| a.value.total_cmp(&b.value));
        let &[least, .., second, most] = &sorted[..] else { return };
        let lowest = sorted.iter().find(|it| it.value > least.value).map_or(0.0, |it| it.value);
        let low =
            (least.value >= 0.0 && FAR_APART * least.value < lowest && FAR_APART * lowest > second.value)
                .then_some(least);
        let high = (second.value > 0.0 && most.value > FAR_APART * second.value).then_some(most);
        for Peak { row, value } in low
            .into_iter()
            .chain(high)
            .filter(|it| sorted.len() > 4 && !open.table.is_settled(it.row, it.value))
        {
            let message = format!(
                "in {}, the maximum of {value} in row {row} lies far from all the others, and is fitted with them",
                open.table.account.file
            );
            let hint = how_to_settle(Peak { row, value });
            self.report(Diagnostic::warning(message).at(&open.source.line(row)).hint(hint));
        }
    }
}

/// The few negative values among some that are sorted, if they stand apart as a code such as −1 does. A level
/// may well dip under its datum.
fn stray_negatives(sorted: &[Peak]) -> impl Iterator<Item = Peak> {
    let (negative, others) = sorted.split_at(sorted.partition_point(|it| it.value < 0.0));
    let spread =
        others.first().zip(others.last()).map(|(least, most)| (least.value, most.value - least.value));
    let is_one_code = negative.iter().all(|it| it.value == negative[0].value && it.value.fract() == 0.0);
    let stands_apart = move |it: &Peak| {
        spread.is_some_and(|(least, range)| {
            least - it.value > range || is_one_code && (least == 0.0 || least - it.value > range / 2.0)
        })
    };
    negative.iter().copied().filter(move |it| others.len() > negative.len() && stands_apart(it))
}
