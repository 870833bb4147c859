//! The mean and percentiles of a column of samples.

use qra_results::{BandPoint, Summary, record};
use qra_stats::{mean_and_deviation, percentiles};

const FRACTIONS: [f64; 3] = [0.05, 0.5, 0.95];

pub(crate) fn summarise(mut values: Vec<f64>) -> Summary {
    let ((mean, sd), n) = (mean_and_deviation(&values), values.len() as f64);
    // A percentile's rank is binomial, so the values one standard deviation of rank to each side give its
    // error.
    let around: [f64; 9] = std::array::from_fn(|at| {
        let p = FRACTIONS[at / 3];
        p + ((at % 3) as f64 - 1.0) * (p * (1.0 - p) / n).sqrt()
    });
    let found = percentiles(&mut values, around);
    let [p5, p50, p95] = [0, 3, 6].map(|below| found[below + 1]);
    let percentile_errors = [0, 3, 6].map(|below| (found[below + 2] - found[below]) / 2.0);
    record!(Summary { mean, sd, p5, p50, p95, standard_error: sd / n.sqrt(), percentile_errors })
}

pub(crate) fn band_point(n: f64, mut frequencies: Vec<f64>) -> BandPoint {
    let (mean, _) = mean_and_deviation(&frequencies);
    let [p5, p50, p95] = percentiles(&mut frequencies, FRACTIONS);
    record!(BandPoint { n, mean, p5, p50, p95 })
}
