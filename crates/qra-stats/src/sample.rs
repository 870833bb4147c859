//! What a sample shows.

use serde::Serialize;

/// From so many values, percentiles are found through bins.
const MANY: usize = 20_000;
const BINS: usize = 2048;

/// The mean, and the standard deviation with n − 1 as its divisor.
pub fn mean_and_deviation(values: &[f64]) -> (f64, f64) {
    // Measuring from the first value keeps a constant sample exact.
    let (count, first) = (values.len() as f64, values.first().copied().unwrap_or(f64::NAN));
    let mean = first + lanewise(values, values, |x, _| x - first) / count;
    (mean, (lanewise(values, values, |x, _| (x - mean) * (x - mean)) / (count - 1.0).max(1.0)).sqrt())
}

/// A sum in eight running parts, which the processor adds side by side.
fn lanewise<T: Copy>(a: &[T], b: &[f64], term: impl Fn(T, f64) -> f64) -> f64 {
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

/// Spearman's correlation with some ranks, of any order of the samples.
pub fn rank_correlation_with(ranks: &[f64]) -> impl Fn(&[u32]) -> f64 + Sync {
    let (count, (mean, deviation)) = (ranks.len() as f64, mean_and_deviation(ranks));
    // The numbers from 0 have a known mean and deviation in any order.
    let scale = (count - 1.0) * deviation * (count * (count + 1.0) / 12.0).sqrt();
    move |order| {
        let products = lanewise(order, ranks, |a, b| (f64::from(a) - (count - 1.0) / 2.0) * (b - mean));
        if scale > 0.0 { (products / scale).clamp(-1.0, 1.0) } else { 0.0 }
    }
}

/// An integer that sorts as the number does.
fn ordinal(x: f64) -> u64 {
    if x.is_sign_negative() { !x.to_bits() } else { x.to_bits() | 1 << 63 }
}

/// The places of the values, from the least value up.
pub(crate) fn ascending(values: &[f64]) -> Vec<u32> {
    // The leading bits of each value, with its place in the rest, sort as plain integers, which is fast.
    // The few that tie in those bits are then put right.
    let place_bits = usize::BITS - values.len().leading_zeros();
    let place = |key: u64| (key & ((1 << place_bits) - 1)) as u32;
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

/// The percentiles at some fractions, linear between neighbouring values. The sample may be reordered.
pub fn percentiles<const N: usize>(values: &mut [f64], fractions: [f64; N]) -> [f64; N] {
    let Some(last) = values.len().checked_sub(1) else { return [f64::NAN; N] };
    let places = fractions.map(|fraction| fraction.clamp(0.0, 1.0) * last as f64);
    let mut wanted: Vec<usize> =
        places.iter().flat_map(|&place| [place as usize, place.ceil() as usize]).collect();
    wanted.sort_unstable();
    wanted.dedup();
    let found =
        if values.len() < MANY { of_ranks(values, &wanted) } else { of_ranks_by_bins(values, &wanted) };
    let at = |rank: f64| found[wanted.partition_point(|&it| it < rank as usize)];
    places.map(|place| at(place) + (at(place.ceil()) - at(place)) * place.fract())
}

/// The values that have some rising ranks.
fn of_ranks(values: &mut [f64], wanted: &[usize]) -> Vec<f64> {
    select(values, 0, wanted);
    wanted.iter().map(|&rank| values[rank]).collect()
}

/// The same, by counting the values in bins and selecting only among those in the bins of the ranks.
fn of_ranks_by_bins(values: &[f64], wanted: &[usize]) -> Vec<f64> {
    // Any span gives the right answer. That of a few values, without zeros, spreads most of them well.
    let few = values.iter().step_by(values.len() / 256).filter(|it| **it != 0.0).map(|&it| ordinal(it));
    let (least, most) = few.fold((u64::MAX, 0), |(least, most), it| (least.min(it), most.max(it)));
    let shift = (most.saturating_sub(least) / BINS as u64).checked_ilog2().map_or(0, |it| it + 1);
    let bin = |value: f64| (ordinal(value).saturating_sub(least) >> shift).min(BINS as u64 - 1) as usize;
    let mut counts = [0; BINS];
    values.iter().for_each(|&value| counts[bin(value)] += 1);

    let (mut is_kept, mut ranks, mut below, mut left_out) = ([false; BINS], Vec::new(), 0, 0);
    for (is_kept, count) in is_kept.iter_mut().zip(counts) {
        below += count;
        let within = wanted[ranks.len()..].iter().take_while(|&&rank| rank < below);
        *is_kept = within.clone().next().is_some();
        ranks.extend(within.map(|rank| rank - left_out));
        left_out += if *is_kept { 0 } else { count };
    }
    let mut kept = Vec::with_capacity(values.len() - left_out);
    kept.extend(values.iter().filter(|&&value| is_kept[bin(value)]));
    of_ranks(&mut kept, &ranks)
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
    fn a_large_sample_has_the_percentiles_of_its_sorted_values() {
        let mut normal = vec![0.0; 40_001];
        crate::Stream::new(1, "x", 0).fill_normal(&mut normal);
        let shapes: [fn(f64) -> f64; 6] =
            [|z| z, |z| (30.0 * z).exp(), f64::round, |z| z.max(0.0), |_| 0.0, |_| 7.0];
        for shape in shapes {
            let mut values = Vec::from_iter(normal.iter().copied().map(shape));
            let found = percentiles(&mut values, [0.0, 0.125, 0.5, 0.5, 0.875, 1.0]);
            values.sort_by(f64::total_cmp);
            assert_eq!(found, [0, 5000, 20_000, 20_000, 35_000, 40_000].map(|rank| values[rank]));
        }
    }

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
