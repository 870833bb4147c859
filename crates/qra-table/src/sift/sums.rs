//! Whether a row's numbers are the sums of other rows', or their means or extremes.

/// What some rows have in one column.
#[derive(Clone, Copy)]
struct Column {
    sum: f64,
    count: usize,
    /// How many are not 0.
    terms: usize,
    least: f64,
    most: f64,
}

/// What some rows have in each column.
#[derive(Clone)]
pub(super) struct Tally(Vec<Column>);

/// How a row agrees with a tally.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Agreement {
    /// How many of its numbers there are to compare.
    pub compared: usize,
    /// How many of them are the sum of two or more.
    pub sums: usize,
    /// The most terms in one of those.
    pub terms: usize,
    /// How many are the mean of three or more that differ.
    pub means: usize,
    /// How many are a sum, a mean, an extreme or a count, of however few.
    pub statistics: usize,
}

impl Agreement {
    /// Whether its numbers alone make the row look like a total.
    pub(super) fn adds_up(self) -> bool {
        self.sums > 0 && 2 * (self.sums + self.means) >= self.compared
    }

    pub(super) fn averages(self) -> bool {
        self.means > 0 && 2 * self.means > self.compared
    }
}

impl Tally {
    pub(super) fn new(columns: usize) -> Self {
        Self(vec![
            Column { sum: 0.0, count: 0, terms: 0, least: f64::INFINITY, most: f64::NEG_INFINITY };
            columns
        ])
    }

    pub(super) fn add(&mut self, values: &[Option<f64>]) {
        for (column, value) in
            self.0.iter_mut().zip(values).filter_map(|(column, value)| Some((column, (*value)?)))
        {
            column.sum += value;
            column.count += 1;
            column.terms += usize::from(value != 0.0);
            (column.least, column.most) = (column.least.min(value), column.most.max(value));
        }
    }

    /// `tolerance` is relative.
    pub(super) fn compare(&self, values: &[Option<f64>], tolerance: f64) -> Agreement {
        let mut found = Agreement::default();
        for (column, value) in
            self.0.iter().zip(values).filter_map(|(column, value)| Some((column, (*value)?)))
        {
            let is = |other: f64| column.count > 0 && (value - other).abs() <= tolerance * other.abs();
            let (count, varies) = (column.count as f64, column.least < column.most);
            // Beside one large term the small ones vanish, and any row like it would pass for the sum.
            let is_sum = column.terms > 1 && is(column.sum) && !is(column.most);
            found.compared += 1;
            found.sums += usize::from(is_sum);
            found.terms = found.terms.max(if is_sum { column.terms } else { 0 });
            found.means += usize::from(column.count > 2 && varies && is(column.sum / count));
            found.statistics += usize::from(
                [column.sum, column.sum / count, column.least, column.most, count].into_iter().any(is),
            );
        }
        found
    }
}
