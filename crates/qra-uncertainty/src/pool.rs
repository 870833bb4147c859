//! Many samples of one scenario's deaths, with those that are nearly alike merged.
//!
//! A merged loss has the sum of the frequencies, and the mean of each value weighted by them, so the
//! potential loss of life stays as it is. The classes are set by the leading bits of each number.

use qra_graph::{Losses, Toll};
use rustc_hash::FxHashMap;

/// How finely the expected deaths tell losses apart.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Grain {
    /// 64 classes to each doubling, about 1% wide.
    Fine,
    /// 32, or 16 below four deaths. That is enough where deaths are then counted, since a count scatters more
    /// widely.
    Coarse,
}

/// How many leading bits of a toll's other values also tell losses apart, where several of them can make up the
/// same expected deaths.
const OTHERS: u32 = 2;
/// The size of the cache of classes.
const RECENT: usize = 1024;
/// A count of so many deaths can scatter far less than a class is wide, and criteria have limits on the size of a loss.
const LARGE: f64 = 256.0;
/// The bits that tell such losses apart, which makes classes 0.1% wide at most.
const FINEST: u32 = 10;

#[derive(Clone)]
pub(crate) struct Pool {
    grain: Grain,
    /// From these expected deaths on, the classes are the finest.
    large_from: f64,
    /// The places of the toll's values that differ between losses.
    varying: Vec<usize>,
    /// One loss's values, which give those that do not.
    values: Vec<f64>,
    places: FxHashMap<u64, usize>,
    /// For each class: its frequency, then that times each varying value.
    sums: Vec<f64>,
    /// A direct-mapped cache of `places`, indexed by a key's low bits. Neighbouring classes never collide.
    recent: Vec<(u64, usize)>,
    /// Working space.
    keys: Vec<u64>,
}

fn leading(value: f64, bits: u32) -> u64 {
    value.to_bits() >> (52 - bits)
}

impl Pool {
    pub(crate) fn new(grain: Grain, varying: Vec<usize>, values: Vec<f64>) -> Self {
        Self {
            grain,
            large_from: f64::INFINITY,
            varying,
            values,
            places: FxHashMap::default(),
            sums: Vec::new(),
            recent: Vec::new(),
            keys: Vec::new(),
        }
    }

    /// One in which every value may differ.
    pub(crate) fn of_any(grain: Grain, toll: &Toll) -> Self {
        Self::new(grain, (0..toll.nodes.len()).collect(), vec![0.0; toll.nodes.len()])
    }

    /// Makes it tell large losses apart. `people` is the most in any group that is hit or not, whose loss can be large
    /// however few its expected deaths are.
    pub(crate) fn keeping_large_apart(self, people: f64) -> Self {
        Self { large_from: if people < LARGE { LARGE } else { 0.0 }, ..self }
    }

    /// Adds many losses. `column` gives all of them for one of the toll's values.
    pub(crate) fn add<'c>(&mut self, frequencies: &[f64], column: impl Fn(usize) -> &'c [f64]) {
        let stride = 1 + self.varying.len();
        let mut keys = std::mem::take(&mut self.keys);
        keys.clear();
        let class = |&deaths: &f64| match self.grain {
            _ if deaths >= self.large_from => leading(deaths, FINEST),
            Grain::Fine => leading(deaths, 6),
            Grain::Coarse if deaths < 4.0 => leading(deaths, 4),
            Grain::Coarse => leading(deaths, 5),
        };
        keys.extend(column(0).iter().map(class));
        for &place in self.varying.iter().filter(|&&place| place > 0 && self.varying.len() > 2) {
            let mix = |(key, &value): (&mut u64, &f64)| {
                *key = key.wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ leading(value, OTHERS)
            };
            keys.iter_mut().zip(column(place)).for_each(mix);
        }
        self.recent.resize(RECENT, (u64::MAX, 0));
        // Each key is replaced by its class's offset in `sums`.
        for (key, &frequency) in keys.iter_mut().zip(frequencies) {
            let (recent_key, recent_place) = &mut self.recent[*key as usize % RECENT];
            if *recent_key != *key {
                let place = self.places.entry(*key).or_insert_with(|| {
                    self.sums.resize(self.sums.len() + stride, 0.0);
                    self.sums.len() - stride
                });
                (*recent_key, *recent_place) = (*key, *place);
            }
            let place = *recent_place;
            self.sums[place] += frequency;
            *key = place as u64;
        }
        for (offset, &place) in self.varying.iter().enumerate() {
            for ((&class, frequency), value) in keys.iter().zip(frequencies).zip(column(place)) {
                // A loss that never happens may have no values.
                if *frequency > 0.0 {
                    self.sums[class as usize + 1 + offset] += frequency * value;
                }
            }
        }
        self.keys = keys;
    }

    /// Adds the losses that `each` visits, as a toll's values and a frequency.
    pub(crate) fn add_each(&mut self, each: impl FnOnce(&mut dyn FnMut(&[f64], f64))) {
        let (mut frequencies, mut columns) = (Vec::new(), vec![Vec::new(); self.values.len()]);
        each(&mut |values, frequency| {
            frequencies.push(frequency);
            columns.iter_mut().zip(values).for_each(|(column, &value)| column.push(value));
        });
        self.add(&frequencies, |place| &columns[place]);
    }

    fn each(&self, visit: &mut dyn FnMut(&[f64], f64)) {
        let mut values = self.values.clone();
        for class in self.sums.chunks_exact(1 + self.varying.len()).filter(|class| class[0] > 0.0) {
            self.varying.iter().zip(&class[1..]).for_each(|(&place, sum)| values[place] = sum / class[0]);
            visit(&values, class[0]);
        }
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        self.add_each(|visit| other.each(visit));
    }

    /// Adds its losses with their frequencies multiplied by `factor`.
    pub(crate) fn pour(&self, toll: &Toll, factor: f64, losses: &mut Losses) {
        if self.grain == Grain::Fine && losses.counts(toll) {
            let mut coarse = Self::new(Grain::Coarse, self.varying.clone(), self.values.clone());
            coarse.large_from = self.large_from;
            coarse.merge(self);
            return coarse.pour(toll, factor, losses);
        }
        self.each(&mut |values, frequency| losses.add(toll, values, factor * frequency));
    }
}
