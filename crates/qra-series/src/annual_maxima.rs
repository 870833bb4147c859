//! A dated record to the largest value of each year.

use std::collections::{BTreeMap, BTreeSet};

use jiff::civil::Date;

/// One row of a record.
#[derive(Debug, Clone, Copy)]
pub struct Reading {
    /// Its row in the table.
    pub row: usize,
    /// Its date.
    pub date: Date,
    /// None where it is missing.
    pub value: Option<f64>,
}

/// How often a record has a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Interval {
    /// Or more often.
    Daily,
    /// Once a month.
    Monthly,
    /// As in a list of storms, whose gaps cannot be told.
    Irregular,
}

/// One year of a record.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Year {
    /// The calendar year in which it starts.
    pub number: i16,
    /// Its largest value, if it has any.
    pub peak: Option<Peak>,
    /// The share of its days or months that have a value.
    pub covered: f64,
    /// Whether its maximum is fitted.
    pub is_used: bool,
}

/// A value that may be fitted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Peak {
    /// Its row in the table.
    pub row: usize,
    /// The value.
    pub value: f64,
}

impl Interval {
    /// The commonest among the readings.
    pub fn of(readings: &[Reading]) -> Self {
        let days: Vec<Date> =
            readings.iter().map(|it| it.date).collect::<BTreeSet<_>>().into_iter().collect();
        let gaps = || days.windows(2).map(|pair| pair[1].duration_since(pair[0]).as_hours() / 24);
        let is_mostly = |usual: std::ops::RangeInclusive<i64>| {
            2 * gaps().filter(|gap| usual.contains(gap)).count() > gaps().count()
        };
        match () {
            () if is_mostly(1..=1) => Self::Daily,
            () if is_mostly(28..=31) => Self::Monthly,
            () => Self::Irregular,
        }
    }
}

/// Every year from the first to the last. `starts` is the month in which a year starts.
///
/// A year with less than the share `complete` of its values may lack its storm, and is left out. But if its
/// largest value is above the median of the complete years', to drop that would flatter the fit, so it stays.
pub fn years(readings: &[Reading], interval: Interval, starts: i8, complete: f64) -> Vec<Year> {
    let mut grouped: BTreeMap<i16, Vec<&Reading>> = BTreeMap::new();
    for reading in readings {
        grouped
            .entry(reading.date.year() - i16::from(reading.date.month() < starts))
            .or_default()
            .push(reading);
    }
    let Some((&first, &last)) = grouped.keys().next().zip(grouped.keys().last()) else { return Vec::new() };
    let year = |number: i16| {
        let given = || grouped.get(&number).into_iter().flatten().filter(|it| it.value.is_some());
        let peaks = given().filter_map(|it| Some(Peak { row: it.row, value: it.value? }));
        let peak = peaks.reduce(|most, next| if next.value > most.value { next } else { most });
        let february = Date::new(number + i16::from(starts > 2), 2, 1).unwrap_or_default();
        let covered = match interval {
            Interval::Daily => {
                given().map(|it| it.date).collect::<BTreeSet<_>>().len() as f64
                    / f64::from(february.days_in_year())
            }
            Interval::Monthly => {
                given().map(|it| it.date.month()).collect::<BTreeSet<_>>().len() as f64 / 12.0
            }
            Interval::Irregular => f64::from(peak.is_some()),
        };
        Year { number, peak, covered, is_used: peak.is_some() && covered >= complete }
    };
    let mut years: Vec<Year> = (first..=last).map(year).collect();
    let mut peaks: Vec<f64> =
        years.iter().filter(|year| year.is_used).filter_map(|year| Some(year.peak?.value)).collect();
    peaks.sort_by(f64::total_cmp);
    if let Some(upper) = peaks.get(peaks.len() / 2) {
        let median = upper.midpoint(peaks[(peaks.len() - 1) / 2]);
        years.iter_mut().for_each(|year| year.is_used |= year.peak.is_some_and(|peak| peak.value > median));
    }
    years
}
