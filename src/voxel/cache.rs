//! A bounded cache of values that are slow to make, shared between threads.

use std::{
    hash::Hash,
    sync::{Arc, OnceLock},
};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

type CacheEntry<V> = Arc<OnceLock<Arc<V>>>;

/// Keeps at least the `capacity` values used last, and at most twice as many. Threads that want the same value make
/// it once.
///
/// An entry is registered before its value is made. So whoever changes an input and then calls [`Cache::forget`]
/// knows that no value made from the old input stays.
pub struct Cache<K, V> {
    capacity: usize,
    /// The recent entries, and those from before the recent ones last filled up.
    generations: Mutex<[FxHashMap<K, CacheEntry<V>>; 2]>,
}

impl<K: Copy + Eq + Hash, V> Cache<K, V> {
    pub fn new(capacity: usize) -> Self {
        Self { capacity, generations: Mutex::default() }
    }

    pub fn get(&self, key: K, make: impl FnOnce() -> V) -> Arc<V> {
        self.entry(key).get_or_init(|| Arc::new(make())).clone()
    }

    /// Like [`Self::get`], but each thread that finds the value missing runs `prepare` before one of them makes it. If
    /// that reads other cached values, the threads share the work on those, where all but one would have waited.
    pub fn get_prepared<P>(&self, key: K, prepare: impl FnOnce() -> P, make: impl FnOnce(P) -> V) -> Arc<V> {
        let entry = self.entry(key);
        entry.get().cloned().unwrap_or_else(|| {
            let prepared = prepare();
            entry.get_or_init(|| Arc::new(make(prepared))).clone()
        })
    }

    /// Whether a value has been made and is still kept.
    pub fn has(&self, key: K) -> bool {
        self.generations.lock().iter().any(|entries| entries.get(&key).is_some_and(|entry| entry.get().is_some()))
    }

    fn entry(&self, key: K) -> CacheEntry<V> {
        let mut evicted = FxHashMap::default();
        let entry = {
            let [recent, old] = &mut *self.generations.lock();
            recent.get(&key).cloned().unwrap_or_else(|| {
                let entry = old.remove(&key).unwrap_or_default();
                if recent.len() >= self.capacity {
                    evicted = std::mem::replace(old, std::mem::take(recent));
                }
                recent.insert(key, entry.clone());
                entry
            })
        };
        drop(evicted);
        entry
    }

    pub fn forget(&self, stale: impl Fn(&K) -> bool) {
        for generation in &mut *self.generations.lock() {
            generation.retain(|key, _| !stale(key));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_keeps_what_is_in_use_and_drops_the_rest() {
        let cache = Cache::new(4);
        for key in 1..100 {
            assert_eq!(*cache.get(0, || key), 1);
            cache.get(key, || key);
        }
        assert_eq!(*cache.get(1, || -1), -1);
    }

    #[test]
    fn a_value_that_was_being_made_when_it_was_forgotten_does_not_stay() {
        let cache = Cache::new(4);
        cache.get(0, || {
            cache.forget(|_| true);
            "old"
        });
        assert_eq!(*cache.get(0, || "new"), "new");
    }
}
