//! What a sample shows.

use serde::Serialize;

/// The mean, and the standard deviation with n − 1 as its divisor.
pub fn mean_and_deviation(values: &[f64]) -> (f64, f64) {
    // Measuring from the first value keeps a constant sample exact.
    let (count, first) = (values.len() as f64, values.first().copied().unwrap_or(f64::NAN));
    let mean = first + lanewise(values, values, |x, _| x - first) / count;
    (mean, (lanewise(values, values, |x, _| (x - mean) * (x - mean)) / (count - 1.0).max(1.0)).sqrt())
}

/// A sum in eight running parts, which the processor adds side by side.
fn lanewise(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let mut sums = [0.0; 8];
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|lane| sums[lane] += term(a[lane], b[lane]));
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(&a, &b)| term(a, b)).sum::<f64>()
}

/// Pearson's correlation of two samples of one length; 0 if either is constant. Of ranks, it is Spearman's.
pub fn pearson(a: &[f64], b: &[f64]) -> f64 {
    let ((mean_a, sd_a), (mean_b, sd_b)) = (mean_and_deviation(a), mean_and_deviation(b));
    let covariance = lanewise(a, b, |a, b| (a - mean_a) * (b - mean_b)) / (a.len() as f64 - 1.0);
    if sd_a > 0.0 && sd_b > 0.0 { (covariance / sd_a / sd_b).clamp(-1.0, 1.0) } else { 0.0 }
}

/// The places of the values, from the least value up.
pub(crate) fn ascending(values: &[f64]) -> Vec<u32> {
    // The leading bits of each value, with its place in the rest, sort as plain integers, which is fast.
    // The few that tie in those bits are then put right.
    let place_bits = usize::BITS - values.len().leading_zeros();
    let place = |key: u64| (key & ((1 << place_bits) - 1)) as u32;
    let ordinal = |x: f64| if x.is_sign_negative() { !x.to_bits() } else { x.to_bits() | 1 << 63 };
    let mut keys: Vec<u64> =
        values.iter().zip(0..).map(|(&x, at)| ordinal(x) >> place_bits << place_bits | at).collect();
    keys.sort_unstable();
    for tied in keys.chunk_by_mut(|a, b| a >> place_bits == b >> place_bits).filter(|tied| tied.len() > 1) {
        tied.sort_by_key(|&key| ordinal(values[place(key) as usize]));
    }
    keys.into_iter().map(place).collect()
}

/// The rank of each value, from 0. Equal values share the mean of their ranks.
pub fn ranks(values: &[f64]) -> Vec<f64> {
    let mut ranks = vec![0.0; values.len()];
    let mut below = 0;
    for equal in ascending(values).chunk_by(|&a, &b| values[a as usize] == values[b as usize]) {
        equal.iter().for_each(|&at| ranks[at as usize] = below as f64 + (equal.len() - 1) as f64 / 2.0);
        below += equal.len();
    }
    ranks
}

/// The percentiles at some fractions, linear between neighbouring values. The sample is reordered.
pub fn percentiles<const N: usize>(values: &mut [f64], fractions: [f64; N]) -> [f64; N] {
    let Some(last) = values.len().checked_sub(1) else { return [f64::NAN; N] };
    let places = fractions.map(|fraction| fraction.clamp(0.0, 1.0) * last as f64);
    let mut wanted: Vec<usize> =
        places.iter().flat_map(|&place| [place as usize, place.ceil() as usize]).collect();
    wanted.sort_unstable();
    wanted.dedup();
    select(values, 0, &wanted);
    places.map(|place| {
        values[place as usize] + (values[place.ceil() as usize] - values[place as usize]) * place.fract()
    })
}

/// Puts in place the values whose ranks are `wanted`, where the slice starts at rank `first`.
/// Each split is made as near the middle as a wanted rank allows, so that close ranks soon share a short
/// slice.
fn select(values: &mut [f64], first: usize, wanted: &[usize]) {
    let cost = |&at: &usize| {
        at * (wanted[at] - first) + (wanted.len() - 1 - at) * (first + values.len() - wanted[at])
    };
    if let Some(at) = (0..wanted.len()).min_by_key(cost) {
        let (below, _, above) = values.select_nth_unstable_by(wanted[at] - first, f64::total_cmp);
        select(below, first, &wanted[..at]);
        select(above, wanted[at] + 1, &wanted[at + 1..]);
    }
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
        assert_eq!(Histogram::new(&[2.0; 9], 1.0), None);
    }
}
