//! Results that are slow to find, each found by one thread while any others wait.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

/// It forgets everything when it holds this many, which costs time and changes no result.
const CAPACITY: usize = 16_384;

type Entry<T> = Arc<OnceLock<Arc<T>>>;

pub(crate) struct Once<T>(Mutex<FxHashMap<Vec<u64>, Entry<T>>>);

impl<T> Default for Once<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Once<T> {
    /// `find` must not wait on rayon, whose threads would meanwhile take up work that asks for the same.
    pub(crate) fn get(&self, key: &[f64], find: impl FnOnce() -> T) -> Arc<T> {
        let entry = {
            let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            if known.len() > CAPACITY {
                known.clear();
            }
            known.entry(key.iter().map(|value| value.to_bits()).collect()).or_default().clone()
        };
        entry.get_or_init(|| Arc::new(find())).clone()
    }
}
