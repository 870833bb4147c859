//! The mean and percentiles of one result over the samples.

use qra_results::{Summary, record};
use qra_stats::{Sieve, mean_and_deviation, percentiles};

const FRACTIONS: [f64; 3] = [0.05, 0.5, 0.95];

/// A percentile's rank is binomial, so the values one standard deviation of rank to each side give its error.
fn around(samples: usize) -> [f64; 9] {
    std::array::from_fn(|at| {
        let p = FRACTIONS[at / 3];
        p + ((at % 3) as f64 - 1.0) * (p * (1.0 - p) / samples as f64).sqrt()
    })
}

fn summary(samples: usize, (mean, sd): (f64, f64), found: [f64; 9]) -> Summary {
    let [p5, p50, p95] = [0, 3, 6].map(|below| found[below + 1]);
    let percentile_errors = [0, 3, 6].map(|below| (found[below + 2] - found[below]) / 2.0);
    record!(Summary {
        mean,
        sd,
        p5,
        p50,
        p95,
        standard_error: sd / (samples as f64).sqrt(),
        percentile_errors
    })
}

pub(crate) fn summarise(mut values: Vec<f64>) -> Summary {
    let samples = values.len();
    summary(samples, mean_and_deviation(&values), percentiles(&mut values, around(samples)))
}

/// One result in some samples.
#[derive(Clone)]
pub(crate) struct Column {
    /// Every value, if there is no sieve or if more than a summary is wanted.
    pub values: Option<Vec<f64>>,
    sieve: Option<Sieve>,
}

impl Column {
    pub(crate) const WHOLE: Self = Self { values: Some(Vec::new()), sieve: None };

    /// An empty column for so many samples, of which this has a random part.
    pub(crate) fn sieve(self, samples: usize, keeps_values: bool) -> Self {
        let sieve = self.values.map(|pilot| Sieve::new(pilot, &around(samples)));
        Self { values: keeps_values.then(Vec::new), sieve }
    }

    pub(crate) fn add(&mut self, values: &[f64]) {
        self.values.iter_mut().for_each(|all| all.extend_from_slice(values));
        self.sieve.iter_mut().for_each(|sieve| sieve.add(values));
    }

    /// The summary of some parts in order, and their values if they have them. None if their pilot has misled.
    pub(crate) fn join(parts: &[&Self], samples: usize) -> Option<(Summary, Vec<f64>)> {
        let values = Vec::from_iter(parts.iter().filter_map(|part| part.values.as_deref())).concat();
        let mut sieves = parts.iter().filter_map(|part| part.sieve.as_ref());
        let Some(mut sieve) = sieves.next().cloned() else {
            return Some((summarise(values.clone()), values));
        };
        sieves.for_each(|other| sieve.merge(other));
        Some((summary(samples, sieve.mean_and_deviation(), sieve.percentiles(around(samples))?), values))
    }
}
