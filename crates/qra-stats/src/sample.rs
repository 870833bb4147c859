//! What a sample shows.

use serde::Serialize;

use crate::percentiles;
use crate::vector::lanewise;

/// The mean, and the standard deviation with n − 1 as its divisor.
pub fn mean_and_deviation(values: &[f64]) -> (f64, f64) {
    // Measuring from the first value keeps a constant sample exact.
    let (count, first) = (values.len() as f64, values.first().copied().unwrap_or(f64::NAN));
    let mean = first + lanewise(values, values, |x, _| x - first) / count;
    (mean, (lanewise(values, values, |x, _| (x - mean) * (x - mean)) / (count - 1.0).max(1.0)).sqrt())
}

/// Pearson's correlation of two samples of one length; 0 if either is constant. Of ranks, it is Spearman's.
pub fn pearson(a: &[f64], b: &[f64]) -> f64 {
    let ((mean_a, sd_a), (mean_b, sd_b)) = (mean_and_deviation(a), mean_and_deviation(b));
    let covariance = lanewise(a, b, |a, b| (a - mean_a) * (b - mean_b)) / (a.len() as f64 - 1.0);
    if sd_a > 0.0 && sd_b > 0.0 { (covariance / sd_a / sd_b).clamp(-1.0, 1.0) } else { 0.0 }
}

/// The shape of a sample, in bins of equal width.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Histogram {
    /// Where the first bin starts.
    pub start: f64,
    /// The width of each bin.
    pub width: f64,
    /// The share of the sample in each bin. A long tail lies outside them, so they may sum to less than 1.
    pub shares: Vec<f64>,
}

impl Histogram {
    /// About 40 bins with an edge at `mark`; none for a sample without spread.
    pub fn new(values: &[f64], mark: f64) -> Option<Self> {
        let [low, high] = percentiles(&mut values.to_vec(), [0.0005, 0.998]);
        let width = (high - low) / (values.len() as f64).sqrt().clamp(5.0, 40.0);
        let start = mark + ((low - mark) / width).floor() * width;
        let bins = ((high - start) / width).floor() + 1.0;
        let mut shares = (1.0..100.0).contains(&bins).then(|| vec![0.0; bins as usize])?;
        for value in values.iter().filter(|&&value| value >= start) {
            shares
                .get_mut(((value - start) / width) as usize)
                .into_iter()
                .for_each(|share| *share += 1.0 / values.len() as f64);
        }
        Some(Self { start, width, shares })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{rank_correlation_with, ranks};

    #[test]
    fn small_samples_by_hand() {
        assert_eq!(
            ranks(&[3.0, -1.0, 3.0, 3.0_f64.next_up(), 0.0, 3.0_f64.next_down()]),
            [3.5, 0.0, 3.5, 5.0, 1.0, 2.0]
        );
        assert_eq!(
            percentiles(&mut [40.0, 10.0, 30.0, 20.0, 50.0], [0.0, 0.125, 0.5, 1.0]),
            [10.0, 15.0, 30.0, 50.0]
        );
        assert_eq!(mean_and_deviation(&[1.0, 3.0, 5.0]), (3.0, 2.0));
        assert_eq!(pearson(&[1.0, 2.0, 3.0], &[1.0, 3.0, 2.0]), 0.5);
        assert_eq!(rank_correlation_with(&[0.0, 1.0, 2.0])(&[0, 2, 1]), 0.5);
        assert_eq!(Histogram::new(&[2.0; 9], 1.0), None);
    }
}
