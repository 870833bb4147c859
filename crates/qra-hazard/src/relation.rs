//! One quantity as a function of another, from a table.

use qra_stats::{OutOfRange, as_given, normal};

/// The scales on which a table is straight between its rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Interpolation {
    /// Both quantities as they are.
    Linear,
    /// The logarithm of the second.
    LogLinear,
    /// The logarithms of both.
    LogLog,
    /// The normal score of the second, which is a probability.
    Normal,
}

/// Which way the second quantity must go as the first rises.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Trend {
    /// Always up.
    Rising,
    /// Up, or level.
    NeverFalling,
    /// Always down.
    Falling,
    /// Any way.
    Any,
}

/// Why a curve cannot be made or used.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CurveError {
    /// A row, counted from 1, is out of order or out of range.
    #[error("row {row} of the curve {problem}")]
    Row {
        /// Which.
        row: usize,
        /// What is wrong with it.
        problem: String,
    },
    /// A value is wanted beyond the table's ends.
    #[error(
        "{} is outside the curve, which runs from {} to {} and is not extrapolated",
        as_given(*.value),
        as_given(*.first),
        as_given(*.last)
    )]
    Outside {
        /// The value.
        value: f64,
        /// The table's first.
        first: f64,
        /// The table's last.
        last: f64,
    },
    /// Another number is out of range.
    #[error(transparent)]
    Range(#[from] OutOfRange),
}

/// A table with its interpolation.
#[derive(Debug, Clone, PartialEq)]
pub struct Relation {
    rows: Vec<(f64, f64)>,
    interpolation: Interpolation,
    extrapolates: bool,
    is_level: bool,
}

impl Interpolation {
    fn straighten(self, (x, y): (f64, f64)) -> (f64, f64) {
        match self {
            Self::Linear => (x, y),
            Self::LogLinear => (x, y.ln()),
            Self::LogLog => (x.ln(), y.ln()),
            Self::Normal => (x, normal::quantile(y)),
        }
    }

    fn restore(self, (x, y): (f64, f64)) -> (f64, f64) {
        match self {
            Self::Linear => (x, y),
            Self::LogLinear => (x, y.exp()),
            Self::LogLog => (x.exp(), y.exp()),
            Self::Normal => (x, normal::cdf(y)),
        }
    }
}

impl Relation {
    /// The rows must be sorted by their first value. They are never sorted here: a slip would go unseen.
    pub fn new(
        rows: Vec<(f64, f64)>,
        interpolation: Interpolation,
        trend: Trend,
    ) -> Result<Self, CurveError> {
        let fail = |index: usize, problem: String| Err(CurveError::Row { row: index + 1, problem });
        if rows.len() < 2 {
            return fail(rows.len(), "is missing: a curve needs two rows or more".into());
        }
        for (index, &(x, y)) in rows.iter().enumerate() {
            let straight = interpolation.straighten((x, y));
            // A probability may start from 0 and end at 1 on any scale.
            let is_end = trend == Trend::NeverFalling
                && (y == 0.0 || y == 1.0)
                && (straight.0.is_finite() || x == 0.0);
            if !(is_end || straight.0.is_finite() && straight.1.is_finite()) {
                return fail(
                    index,
                    format!("has {} and {}, which this interpolation cannot take", as_given(x), as_given(y)),
                );
            }
            let Some(&(x0, y0)) = index.checked_sub(1).map(|before| &rows[before]) else { continue };
            if x <= x0 {
                return fail(
                    index,
                    format!(
                        "is out of order: {} does not exceed the {} before it",
                        as_given(x),
                        as_given(x0)
                    ),
                );
            }
            let must = match trend {
                Trend::Rising if y <= y0 => "rise",
                Trend::NeverFalling if y < y0 => "not fall",
                Trend::Falling if y >= y0 => "fall",
                _ => continue,
            };
            return fail(
                index,
                format!(
                    "is not monotonic: its second value must {must}, but goes from {} to {}",
                    as_given(y0),
                    as_given(y)
                ),
            );
        }
        Ok(Self { rows, interpolation, extrapolates: false, is_level: false })
    }

    /// Lets the first and last segments run on beyond the table.
    #[must_use]
    pub fn extrapolated(self) -> Self {
        Self { extrapolates: true, ..self }
    }

    /// Keeps the first and last values beyond the table.
    #[must_use]
    pub fn levelled(self) -> Self {
        Self { is_level: true, ..self }
    }

    /// Its last row, if it stays level beyond that.
    pub(crate) fn level_end(&self) -> Option<(f64, f64)> {
        self.rows.last().copied().filter(|_| self.is_level)
    }

    /// The rows.
    pub fn rows(&self) -> &[(f64, f64)] {
        &self.rows
    }

    /// The second quantity at a value of the first.
    pub fn at(&self, x: f64) -> Result<f64, CurveError> {
        self.read(x, |row| row)
    }

    /// The first quantity at a value of the second, which must always rise or always fall.
    pub fn inverse(&self, y: f64) -> Result<f64, CurveError> {
        self.read(y, |(x, y)| (y, x))
    }

    /// `turn` puts the known quantity first.
    fn read(&self, value: f64, turn: impl Fn((f64, f64)) -> (f64, f64)) -> Result<f64, CurveError> {
        let (first, last) = (turn(self.rows[0]).0, turn(self.rows[self.rows.len() - 1]).0);
        let value = if self.is_level { value.clamp(first.min(last), first.max(last)) } else { value };
        let outside = CurveError::Outside { value, first, last };
        let slack = 1e-12 * value.abs();
        if !self.extrapolates && !(first.min(last) - slack..=first.max(last) + slack).contains(&value) {
            return Err(outside);
        }
        let passed = self.rows.partition_point(|&row| (turn(row).0 < value) == (first < last));
        let pair = &self.rows[passed.clamp(1, self.rows.len() - 1) - 1..][..2];
        if let Some(row) = pair.iter().map(|&row| turn(row)).find(|row| row.0 == value) {
            return Ok(row.1);
        }
        let straight = |scales: Interpolation| {
            [pair[0], pair[1], (value, value)].map(|row| turn(scales.straighten(row)))
        };
        let (scales, [a, b, wanted]) = match straight(self.interpolation) {
            // A line to a point that the scales cannot take is plain.
            [a, b, _] if !(a.0 + a.1 + b.0 + b.1).is_finite() => {
                (Interpolation::Linear, straight(Interpolation::Linear))
            }
            found => (self.interpolation, found),
        };
        let found = a.1 + (b.1 - a.1) * (wanted.0 - a.0) / (b.0 - a.0);
        Some(turn(scales.restore(turn((wanted.0, found)))).1).filter(|found| found.is_finite()).ok_or(outside)
    }
}
