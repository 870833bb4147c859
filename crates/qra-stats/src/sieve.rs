//! The mean and some percentiles of a large sample, without keeping it all.

use crate::vector::{lanewise, vectorised};

/// A percentile is sought within so many standard errors of its place in the pilot.
const MARGIN: f64 = 5.0;

/// It counts the values that pass through it, and keeps only those near the percentiles. Those are still exact.
#[derive(Debug, Clone)]
pub struct Sieve {
    /// Sums are measured from it, so that they keep their digits.
    centre: f64,
    /// The least and the greatest value of each span that is kept.
    spans: Vec<[f64; 2]>,
    below: Vec<usize>,
    kept: Vec<f64>,
    count: usize,
    sum: f64,
    squares: f64,
}

impl Sieve {
    /// For the percentiles at some rising fractions. The `pilot` is a random part of the sample.
    pub fn new(mut pilot: Vec<f64>, fractions: &[f64]) -> Self {
        pilot.sort_unstable_by(f64::total_cmp);
        let (size, mut spans) = (pilot.len() as f64, Vec::<[f64; 2]>::new());
        for share in fractions {
            let reach = MARGIN * (size * share * (1.0 - share)).sqrt() + 2.0;
            let [low, high] = [-reach, reach].map(|side| match share * size + side {
                place if (0.0..size).contains(&place) => pilot[place as usize],
                _ => f64::INFINITY.copysign(side),
            });
            match spans.last_mut() {
                Some(last) if low <= last[1] => *last = [low.min(last[0]), high.max(last[1])],
                _ => spans.push([low, high]),
            }
        }
        let centre = pilot.get(pilot.len() / 2).copied().unwrap_or_default();
        Self {
            centre,
            below: vec![0; spans.len()],
            spans,
            kept: Vec::new(),
            count: 0,
            sum: 0.0,
            squares: 0.0,
        }
    }

    /// Passes more of the sample through it.
    pub fn add(&mut self, values: &[f64]) {
        let centre = self.centre;
        self.count += values.len();
        self.sum += lanewise(values, values, |x, _| x - centre);
        self.squares += lanewise(values, values, |x, _| (x - centre) * (x - centre));
        vectorised(
            #[inline(always)]
            || self.sift(values),
        );
    }

    #[inline(always)]
    fn sift(&mut self, values: &[f64]) {
        // A bit for each value spares a branch for each, which would be mispredicted.
        for values in values.chunks(u64::BITS as usize) {
            let mut within = 0;
            // The spans do not meet, and three are taken in each pass.
            for (spans, below) in self.spans.chunks(3).zip(self.below.chunks_mut(3)) {
                let spans: [_; 3] = std::array::from_fn(|at| spans.get(at).copied().unwrap_or([f64::NAN; 2]));
                let mut under = [0; 3];
                for (at, &value) in values.iter().enumerate() {
                    let mut is_within = false;
                    for (under, [low, high]) in under.iter_mut().zip(spans) {
                        *under += usize::from(value < low);
                        is_within ^= (value < low) ^ (value <= high);
                    }
                    within |= u64::from(is_within) << at;
                }
                below.iter_mut().zip(under).for_each(|(below, under)| *below += under);
            }
            while within != 0 {
                self.kept.push(values[within.trailing_zeros() as usize]);
                within &= within - 1;
            }
        }
    }

    /// Takes in what has passed through a copy of it.
    pub fn merge(&mut self, other: &Self) {
        self.below.iter_mut().zip(&other.below).for_each(|(below, more)| *below += more);
        self.kept.extend(&other.kept);
        (self.count, self.sum, self.squares) =
            (self.count + other.count, self.sum + other.sum, self.squares + other.squares);
    }

    /// As [`mean_and_deviation`](crate::mean_and_deviation).
    pub fn mean_and_deviation(&self) -> (f64, f64) {
        let (count, shift) = (self.count as f64, self.sum / self.count as f64);
        (self.centre + shift, ((self.squares - self.sum * shift).max(0.0) / (count - 1.0).max(1.0)).sqrt())
    }

    /// As [`percentiles`]; none if the pilot has misled it, or it was made for other fractions.
    pub fn percentiles<const N: usize>(&mut self, fractions: [f64; N]) -> Option<[f64; N]> {
        let number =
            |holds: fn(&f64, &f64) -> bool, end: f64| self.kept.iter().filter(|it| holds(it, &end)).count();
        let places =
            Vec::from_iter(self.spans.iter().map(|&[low, high]| number(f64::lt, low)..number(f64::le, high)));
        let among_kept = |rank: usize| {
            let mut spans = places.iter().zip(&self.below);
            spans.find_map(|(kept, &below)| kept.clone().nth(rank.checked_sub(below)?))
        };
        interpolate(&mut self.kept, self.count, fractions, among_kept)
    }
}

/// The percentiles at some fractions, linear between neighbouring values. The sample may be reordered.
pub fn percentiles<const N: usize>(values: &mut [f64], fractions: [f64; N]) -> [f64; N] {
    interpolate(values, values.len(), fractions, Some).unwrap_or([f64::NAN; N])
}

/// `among` gives the rank among the `values` of each rank among the whole sample of `count`.
fn interpolate<const N: usize>(
    values: &mut [f64],
    count: usize,
    fractions: [f64; N],
    among: impl Fn(usize) -> Option<usize>,
) -> Option<[f64; N]> {
    let last = count.checked_sub(1)? as f64;
    let places = fractions.map(|fraction| fraction.clamp(0.0, 1.0) * last);
    let ranks = places.iter().flat_map(|&place| [place as usize, place.ceil() as usize]);
    let ranks: Vec<usize> = ranks.map(among).collect::<Option<_>>()?;
    let mut wanted = ranks.clone();
    wanted.sort_unstable();
    wanted.dedup();
    select(values, 0, &wanted);
    Some(std::array::from_fn(|at| {
        let [low, high] = [0, 1].map(|side| values[ranks[2 * at + side]]);
        low + (high - low) * places[at].fract()
    }))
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

#[cfg(test)]
mod tests {
    use super::*;

    const FRACTIONS: [f64; 6] = [0.0, 0.125, 0.5, 0.5, 0.875, 1.0];

    #[test]
    fn a_large_sample_has_the_percentiles_of_its_sorted_values() {
        let mut normal = vec![0.0; 40_001];
        crate::Stream::new(1, "x", 0).fill_normal(&mut normal);
        let shapes: [fn(f64) -> f64; 7] =
            [|z| z, |z| (30.0 * z).exp(), f64::round, |z| z.max(0.0), |_| 0.0, |_| 7.0, |z| 1e9 + z];
        for shape in shapes {
            let mut values = Vec::from_iter(normal.iter().copied().map(shape));
            let mut sieves = [(); 2].map(|()| Sieve::new(values[..4000].to_vec(), &FRACTIONS));
            values.chunks(1001).zip(0..).for_each(|(part, at)| sieves[at % 2].add(part));
            let [mut sieve, other] = sieves;
            sieve.merge(&other);
            let ((mean, sd), found) = (crate::mean_and_deviation(&values), sieve.mean_and_deviation());
            assert!(
                (found.0 - mean).abs() <= 1e-12 * (mean.abs() + sd) && (found.1 - sd).abs() <= 1e-12 * sd
            );

            let found = percentiles(&mut values, FRACTIONS);
            values.sort_by(f64::total_cmp);
            assert_eq!(found, [0, 5000, 20_000, 20_000, 35_000, 40_000].map(|rank| values[rank]));
            assert_eq!(sieve.percentiles(FRACTIONS), Some(found));
        }
    }

    #[test]
    fn a_pilot_that_misleads_gives_no_percentile() {
        let values = Vec::from_iter((0..10_000).map(f64::from));
        let mut sieve = Sieve::new(values[..1000].to_vec(), &[0.5]);
        sieve.add(&values);
        assert_eq!(sieve.percentiles([0.5]), None);
    }
}
