//! A bounded table of counts, at about 60 bytes each.

use std::hash::{BuildHasher, RandomState};
use std::sync::{Mutex, MutexGuard, PoisonError};

use hashlink::LruCache;

pub(super) struct Counts {
    by_hash: Mutex<LruCache<u64, u64>>,
    /// A key is kept as its hash. The seed is secret, so no client can pick a key that shares another's count.
    seed: RandomState,
}

impl Counts {
    /// Beyond `capacity` keys, the longest unused is forgotten.
    pub fn new(capacity: usize) -> Self {
        Self { by_hash: Mutex::new(LruCache::new(capacity)), seed: RandomState::new() }
    }

    fn table(&self) -> MutexGuard<'_, LruCache<u64, u64>> {
        self.by_hash.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn get(&self, key: &str) -> u64 {
        self.table().get(&self.seed.hash_one(key)).copied().unwrap_or(0)
    }

    /// Gives the new count.
    pub fn increment(&self, key: &str) -> u64 {
        let hash = self.seed.hash_one(key);
        let mut table = self.table();
        let count = table.peek(&hash).map_or(1, |count| count + 1);
        table.insert(hash, count);
        count
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_table_forgets_the_longest_unused() {
        let counts = Counts::new(2);
        assert_eq!(["a", "b", "a", "c"].map(|key| counts.increment(key)), [1, 1, 2, 1]);
        assert_eq!(["b", "c", "a"].map(|key| counts.get(key)), [0, 1, 2]);
        counts.increment("d");
        assert_eq!(["a", "c", "d"].map(|key| counts.get(key)), [2, 0, 1]);
    }
}
