//! The ranks of values.

use std::sync::atomic::{AtomicU32, Ordering};

use rayon::prelude::*;

use crate::vector::lanewise;

/// From so many values, all cores sort them.
const MANY: usize = 20_000;
/// So many of them set the bins.
const PILOT: usize = 8192;
const BINS: usize = 2048;

/// An integer that sorts as the number does.
fn ordinal(x: f64) -> u64 {
    if x.is_sign_negative() { !x.to_bits() } else { x.to_bits() | 1 << 63 }
}

/// Copies keys to `dealt` in the order of their bins, and gives where each bin ends.
fn deal<const N: usize>(
    keys: impl Iterator<Item = u64> + Clone,
    bin: impl Fn(u64) -> usize,
    dealt: &mut [u64],
) -> [u32; N] {
    let mut next = [0; N];
    keys.clone().for_each(|key| next[bin(key) % N] += 1);
    next.iter_mut().fold(0, |start, it| start + std::mem::replace(it, start));
    for key in keys {
        let next = &mut next[bin(key) % N];
        dealt[*next as usize] = key;
        *next += 1;
    }
    next
}

/// Sorts keys that mostly differ only in the lowest `bits` of their distance from `least`.
fn sort_bin(keys: &mut [u64], bits: u32, least: u64, spare: &mut Vec<u64>) {
    // Dealing by two more bytes, the lower first, leaves little for the comparisons to do.
    if keys.len() > 128 && bits >= 16 {
        spare.resize(keys.len(), 0);
        deal::<256>(keys.iter().copied(), |key| (key.wrapping_sub(least) >> (bits - 16)) as usize, spare);
        deal::<256>(spare.iter().copied(), |key| (key.wrapping_sub(least) >> (bits - 8)) as usize, keys);
        for at in 1..keys.len() {
            if keys[at] < keys[at - 1] {
                keys.swap(at, at - 1);
            }
        }
    }
    keys.sort_unstable();
}

/// Where a value stands among all, from 0.
pub(crate) struct Standing {
    /// Equal values stand in their order.
    pub position: u32,
    /// Twice the mean of the positions of those that are equal to it.
    pub twice_rank: u32,
}

/// What `of` makes of each value's standing.
pub(crate) fn standings(values: &[f64], of: impl Fn(Standing) -> u32 + Sync) -> Vec<u32> {
    // The leading bits of each value, with its place in the rest, sort as plain integers, which is fast.
    // The few that tie in those bits are then put right.
    let place_bits = usize::BITS - values.len().leading_zeros();
    let (lead, place) = (
        |x: f64| ordinal(x + 0.0) >> place_bits << place_bits,
        |key: u64| (key & ((1 << place_bits) - 1)) as usize,
    );
    // Any span gives the right answer. That of a few values, without zeros, spreads most of them well.
    let few = values.iter().take(PILOT).filter(|it| **it != 0.0).map(|&it| lead(it));
    let (least, most) = few.fold((u64::MAX, 0), |(least, most), it| (least.min(it), most.max(it)));
    let shift =
        (most.saturating_sub(least) / BINS as u64).checked_ilog2().map_or(0, |it| it + 1).max(place_bits);
    let bin = |key: u64| (key.saturating_sub(least) >> shift).min(BINS as u64 - 1) as usize;
    let mut keys = vec![0; values.len()];
    let ends = deal::<BINS>(values.iter().zip(0..).map(|(&x, at)| lead(x) | at), bin, &mut keys);
    let (mut rest, mut start) = (&mut keys[..], 0);
    let bins = ends.map(|end| {
        let own = rest.split_off_mut(..(end - start) as usize).unwrap_or_default();
        (std::mem::replace(&mut start, end), own)
    });

    // Each bin is sorted within the cache.
    let found = Vec::from_iter(values.iter().map(|_| AtomicU32::new(0)));
    let settle = |spare: &mut Vec<u64>, (mut below, keys): (u32, &mut [u64])| {
        sort_bin(keys, shift, least, spare);
        for tied in keys.chunk_by_mut(|a, b| a >> place_bits == b >> place_bits) {
            if tied.len() > 1 {
                tied.sort_by_key(|&key| ordinal(values[place(key)]));
            }
            for equal in tied.chunk_by(|&a, &b| values[place(a)] == values[place(b)]) {
                let twice_rank = 2 * below + equal.len() as u32 - 1;
                for &key in equal {
                    found[place(key)].store(of(Standing { position: below, twice_rank }), Ordering::Relaxed);
                    below += 1;
                }
            }
        }
    };
    Vec::from(bins)
        .into_par_iter()
        .with_min_len(if values.len() < MANY { BINS } else { 16 })
        .with_max_len(32)
        .for_each_init(Vec::new, settle);
    found.into_iter().map(AtomicU32::into_inner).collect()
}

/// The rank of each value, from 0. Equal values share the mean of their ranks.
pub fn ranks(values: &[f64]) -> Vec<f64> {
    standings(values, |it| it.twice_rank).into_iter().map(|twice| f64::from(twice) / 2.0).collect()
}

/// Spearman's correlation of a sample with any order of it; 0 if the sample is constant.
pub fn rank_correlation_with(values: &[f64]) -> impl Fn(&[u32]) -> f64 + Sync + use<> {
    let (count, twice) = (values.len() as f64, standings(values, |it| it.twice_rank));
    let from_middle = move |twice: u32| f64::from(twice as i32) - (count - 1.0);
    let squares = lanewise(&twice, &twice, |a, _| from_middle(a) * from_middle(a));
    let scale = (squares * count * (count * count - 1.0) / 3.0).sqrt();
    move |order| {
        let products = lanewise(order, &twice, |a, b| from_middle(2 * a) * from_middle(b));
        if scale > 0.0 { (products / scale).clamp(-1.0, 1.0) } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_values_have_the_ranks_that_counting_gives() {
        let mut normal = vec![0.0; MANY + 1];
        crate::Stream::new(1, "x", 0).fill_normal(&mut normal);
        let shapes: [fn(f64) -> f64; 4] = [|z| z, |z| (30.0 * z).exp(), f64::round, |z| 1.0 + 1e-14 * z];
        for shape in shapes {
            let values = Vec::from_iter(normal.iter().copied().map(shape));
            for (value, rank) in values.iter().zip(ranks(&values)).step_by(97) {
                let count =
                    |holds: fn(&f64, &f64) -> bool| values.iter().filter(|it| holds(it, value)).count();
                assert_eq!(2.0 * rank, (count(f64::lt) + count(f64::le) - 1) as f64);
            }
        }
    }
}
