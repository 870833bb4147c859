//! Random numbers that depend on a name, so that adding or moving one variable changes no other.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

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
        // The middle of one of 2^52 equal steps.
        f64::from_bits(1.0_f64.to_bits() | self.0.random::<u64>() >> 12) - 1.0_f64.next_down()
    }

    /// Fills a column with such numbers.
    pub fn fill_uniform(&mut self, column: &mut [f64]) {
        // A local copy of the state stays in registers.
        let mut own = self.clone();
        column.fill_with(|| own.uniform());
        *self = own;
    }

    /// Fills a column with standard normal numbers.
    pub fn fill_normal(&mut self, column: &mut [f64]) {
        let mut generator = self.0.clone();
        column.fill_with(|| generator.sample(StandardNormal));
        self.0 = generator;
    }

    /// The numbers from 0 to `count - 1` in random order: each sample's stratum in a Latin hypercube.
    pub fn strata(&mut self, count: u32) -> Vec<u32> {
        let mut strata: Vec<u32> = (0..count).collect();
        // Drawing the places ahead of the swaps lets the waits for memory overlap.
        let mut places = [0; 64];
        for end in (1..=count).rev().step_by(places.len()) {
            let batch = || (end.saturating_sub(64)..end).rev();
            places.iter_mut().zip(batch()).for_each(|(place, last)| *place = self.0.random_range(0..=last));
            places.iter().zip(batch()).for_each(|(&place, last)| strata.swap(last as usize, place as usize));
        }
        strata
    }
}
