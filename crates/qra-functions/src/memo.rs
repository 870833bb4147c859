//! Results that are slow to find, kept by their arguments.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

/// It forgets everything when it holds this many numbers, which costs time and changes no result.
const CAPACITY: usize = 1 << 16;

pub struct Memo<T>(Mutex<FxHashMap<Vec<u64>, T>>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T: Clone> Memo<T> {
    pub(crate) fn get_or(&self, arguments: &[f64], find: impl FnOnce() -> T) -> T {
        let key: Vec<u64> = arguments.iter().map(|value| value.to_bits()).collect();
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = lock().get(&key) {
            return known.clone();
        }
        // The lock is not held meanwhile, so that other threads can work.
        let found = find();
        let mut known = lock();
        if known.len() * key.len() > CAPACITY {
            known.clear();
        }
        known.insert(key, found.clone());
        found
    }
}
