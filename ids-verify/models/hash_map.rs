//! `std::collections::hash_map`, for the keys that the verifier knows.

use std::collections::HashMap;
use std::hash::Hash;

use super::{Hashes, Impl, Lookup};

impl<K, V> Impl<HashMap<K, V>> {
    pub fn new() -> HashMap<K, V> {
        primitive!(MapNew, HashMap::new())
    }

    pub fn with_capacity(capacity: usize) -> HashMap<K, V> {
        primitive!(MapWithCapacity, HashMap::with_capacity(capacity))
    }
}

impl<K, V, S> Impl<HashMap<K, V, S>> {
    pub fn with_hasher(hasher: S) -> HashMap<K, V, S> {
        primitive!(MapWithHasher, HashMap::with_hasher(hasher))
    }

    pub fn with_capacity_and_hasher(capacity: usize, hasher: S) -> HashMap<K, V, S> {
        primitive!(MapWithHasher, HashMap::with_capacity_and_hasher(capacity, hasher))
    }

    pub fn hasher(this: &HashMap<K, V, S>) -> &S {
        primitive!(MapHasher, this.hasher())
    }

    pub fn capacity(this: &HashMap<K, V, S>) -> usize {
        primitive!(MapCapacity, this.capacity())
    }

    pub fn len(this: &HashMap<K, V, S>) -> usize {
        primitive!(MapLen, this.len())
    }

    #[allow(clippy::len_zero)]
    pub fn is_empty(this: &HashMap<K, V, S>) -> bool {
        this.len() == 0
    }

    pub fn clear(this: &mut HashMap<K, V, S>) {
        primitive!(MapClear, this.clear())
    }
}

impl<K: Hash + Eq, V, S: Hashes> Impl<HashMap<K, V, S>> {
    pub fn reserve(this: &mut HashMap<K, V, S>, additional: usize) {
        primitive!(MapRehash, this.reserve(additional))
    }

    pub fn shrink_to_fit(this: &mut HashMap<K, V, S>) {
        primitive!(MapRehash, this.shrink_to_fit())
    }

    pub fn contains_key(this: &HashMap<K, V, S>, key: Lookup<K>) -> bool {
        primitive!(MapContains, this.contains_key(key))
    }

    pub fn get<'a>(this: &'a HashMap<K, V, S>, key: Lookup<K>) -> Option<&'a V> {
        primitive!(MapGet, this.get(key))
    }

    pub fn get_mut<'a>(this: &'a mut HashMap<K, V, S>, key: Lookup<K>) -> Option<&'a mut V> {
        primitive!(MapGet, this.get_mut(key))
    }

    pub fn insert(this: &mut HashMap<K, V, S>, key: K, value: V) -> Option<V> {
        primitive!(MapInsert, this.insert(key, value))
    }

    pub fn remove(this: &mut HashMap<K, V, S>, key: Lookup<K>) -> Option<V> {
        primitive!(MapRemove, this.remove(key))
    }
}
