//! Random numbers that depend on a name, so that adding or moving one variable changes no other.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::vector::{prefetch, vectorised};

/// The middle of one of 2^52 equal steps from 0 to 1.
#[inline(always)]
fn uniform_of(bits: u64) -> f64 {
    f64::from_bits(1.0_f64.to_bits() | bits >> 12) - 1.0_f64.next_down()
}

/// One variable's random numbers in one block of samples.
#[derive(Debug, Clone)]
pub struct Stream(Xoshiro256PlusPlus);

impl Stream {
    /// The stream for a seed, a variable's name and a block's number.
    pub fn new(seed: u64, name: &str, block: u64) -> Self {
        // FNV-1a, which unlike the standard library's hash is the same in every release.
        let bytes = seed.to_le_bytes().into_iter().chain(block.to_le_bytes()).chain(name.bytes());
        let hash = bytes.fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
        });
        Self(Xoshiro256PlusPlus::seed_from_u64(hash))
    }

    /// A uniform number that is never 0 or 1.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        uniform_of(self.0.random())
    }

    /// Fills a column with such numbers.
    pub fn fill_uniform(&mut self, column: &mut [f64]) {
        // A local copy of the state stays in registers, and a second pass can take several values at once.
        let mut generator = self.0.clone();
        column.fill_with(|| f64::from_bits(generator.random()));
        self.0 = generator;
        vectorised(
            #[inline(always)]
            || column.iter_mut().for_each(|it| *it = uniform_of(it.to_bits())),
        );
    }

    /// Fills a column with standard normal numbers.
    pub fn fill_normal(&mut self, column: &mut [f64]) {
        let mut generator = self.0.clone();
        column.fill_with(|| generator.sample(StandardNormal));
        self.0 = generator;
    }

    /// The numbers from 0 to `count - 1` in random order: each sample's stratum in a Latin hypercube.
    pub fn strata(&mut self, count: u32) -> Vec<u32> {
        const AHEAD: usize = 32;
        let mut strata: Vec<u32> = (0..count).collect();
        let mut generator = self.0.clone();
        let mut place_of = |last: usize| generator.random_range(0..=last as u32) as usize;
        // Each place is drawn some swaps ahead, so that the waits for memory overlap.
        let (count, mut places) = (strata.len(), [0; AHEAD]);
        (count.saturating_sub(AHEAD)..count).rev().for_each(|last| places[last % AHEAD] = place_of(last));
        for last in (AHEAD..count).rev() {
            let later = place_of(last - AHEAD);
            prefetch(&strata[later]);
            strata.swap(last, std::mem::replace(&mut places[last % AHEAD], later));
        }
        (0..AHEAD.min(count)).rev().for_each(|last| strata.swap(last, places[last]));
        self.0 = generator;
        strata
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strata_are_those_of_a_plain_shuffle() {
        for count in [0, 1, 31, 32, 33, 64, 1000] {
            let (mut stream, mut expected) = (Stream::new(7, "x", 0), Vec::from_iter(0..count));
            let found = stream.clone().strata(count);
            for last in (0..count).rev() {
                expected.swap(last as usize, stream.0.random_range(0..=last) as usize);
            }
            assert_eq!(found, expected);
        }
    }

    #[test]
    fn a_column_has_the_numbers_that_single_draws_give() {
        let (mut stream, mut column) = (Stream::new(7, "x", 0), vec![0.0; 20_000]);
        stream.clone().fill_uniform(&mut column);
        assert!(column.into_iter().all(|it| it == stream.uniform()));
    }
}
