//! A cache that evicts its least recently used entry: a `HashMap` beside a ring with a sentinel.
//!
//! The ring runs from the sentinel through the entries, newest first. An entry's ghost `age` is its
//! place in the ring. Two invariants say that the map and the ring hold the same entries, so
//! freeing an entry that either of them still has does not verify.

use std::collections::HashMap;
use std::hash::Hash;
use std::{mem, ptr};

use ids_runtime::prelude::*;

/// A map of bounded size.
#[intrinsic]
#[owns(self.ring)]
#[invariant(bounded: self.map.len() <= self.capacity && self.capacity > 0)]
#[invariant(sentinel: self.ring.contains(self.sentinel) && self.sentinel.age == 0)]
#[invariant(keyless: self.sentinel.key.is_none())]
#[invariant(oldest: self.sentinel.prev.age == self.map.len())]
#[invariant(closed: self.ring.all(|n| self.ring.contains(n.next) && self.ring.contains(n.prev)))]
#[invariant(in_range: self.ring.all(|n| 0 <= n.age && n.age <= self.map.len()))]
#[invariant(distinct: self.ring.all(|a| self.ring.all(|b| a.age == b.age ==> a == b)))]
#[invariant(ring_in_map: self.entries.all(|n| self.map.get(n.key.unwrap()) == Some(n)))]
#[invariant(map_in_ring: self.map.keys().all(|k|
    self.ring.contains(self.map[k]) && self.map[k].key == Some(k)))]
pub struct LruCache<K: Hash + Eq + Copy, V> {
    map: HashMap<K, *mut Entry<K, V>>,
    sentinel: *mut Entry<K, V>,
    capacity: usize,
    #[ghost]
    ring: Set<Ptr<Entry<K, V>>>,
    #[ghost(= self.ring - set![self.sentinel])]
    entries: Set<Ptr<Entry<K, V>>>,
}

/// Only the sentinel has no key and no value.
#[intrinsic]
#[lc(forward: self.next.prev == self)]
#[lc(backward: self.prev.next == self)]
#[lc(filled: self.key.is_some() == self.value.is_some())]
#[lc(ordered: self.key.is_some() ==> self.age == self.prev.age + 1)]
struct Entry<K, V> {
    key: Option<K>,
    value: Option<V>,
    prev: *mut Entry<K, V>,
    next: *mut Entry<K, V>,
    #[ghost]
    age: Int,
}

spec! {
    /// An entry has the key and value that it had, and has grown this much older.
    fn aged<K, V>(n: Ptr<Entry<K, V>>, by: Int) -> bool {
        n.age == old(n.age) + by && n.key == old(n.key) && n.value == old(n.value)
    }

    /// The age of a key. One that is not there is older than all that are.
    fn age_of<K, V>(cache: LruCache<K, V>, key: K) -> Int {
        if cache.map.contains_key(key) { cache.map[key].age } else { cache.map.len() + 1 }
    }

    fn value_of<K, V>(cache: LruCache<K, V>, key: K) -> Option<V> {
        if cache.map.contains_key(key) { cache.map[key].value } else { None }
    }
}

#[fwyb]
impl<K: Hash + Eq + Copy, V> LruCache<K, V> {
    /// An empty cache. Panics if the capacity is zero.
    #[panics(capacity == 0)]
    #[ensures(result.map.is_empty() && result.capacity == capacity)]
    pub fn new(capacity: usize) -> Self {
        assert!(capacity > 0, "a cache needs room for an entry");
        let sentinel = Entry::allocate(None, None);
        unsafe {
            (*sentinel).prev = sentinel;
            (*sentinel).next = sentinel;
        }
        let cache = LruCache { map: HashMap::new(), sentinel, capacity };
        ghost! { cache.ring = set![sentinel]; }
        cache
    }

    /// The number of entries.
    #[ensures(result == self.map.len())]
    pub fn len(&self) -> usize {
        self.map.len()
    }

    /// Whether there is no entry.
    #[ensures(result == self.entries.is_empty())]
    pub fn is_empty(&self) -> bool {
        self.map.is_empty()
    }

    /// The value of a key, which becomes the most recently used.
    #[ensures(result == old(value_of(self, key)))]
    #[ensures(self.map.keys() == old(self.map.keys()) && self.ring == old(self.ring))]
    #[ensures(self.capacity == old(self.capacity))]
    #[ensures(result.is_none() ==> unchanged(self.ring))]
    #[ensures(result.is_some() ==> self.entries.all(|n|
        if n.key == Some(key) { aged(n, 1 - old(n.age)) }
        else { aged(n, if old(n.age < age_of(self, key)) { 1 } else { 0 }) }))]
    pub fn get(&mut self, key: &K) -> Option<&V> {
        let entry = *self.map.get(key)?;
        self.detach(entry);
        self.attach(entry);
        unsafe { (*entry).value.as_ref() }
    }

    /// Sets the value of a key, which becomes the most recently used, and returns its former
    /// value. A new key evicts the least recently used one from a full cache.
    ///
    /// If a key's `hash` panics, the cache may be left empty, and its entries leak.
    #[ensures(result == old(value_of(self, key)))]
    #[ensures(value_of(self, key) == Some(value) && age_of(self, key) == 1)]
    #[ensures(self.capacity == old(self.capacity))]
    #[ensures(self.ring - set![self.map[key]] == old(self.ring.filter(|n|
        n.key != Some(key) && (n.age < self.capacity || self.map.contains_key(key)))))]
    #[ensures(freed(old(self.ring) - self.ring))]
    #[ensures((self.entries - set![self.map[key]]).all(|n|
        aged(n, if old(n.age < age_of(self, key)) { 1 } else { 0 })))]
    pub fn put(&mut self, key: K, value: V) -> Option<V> {
        if let Some(&entry) = self.map.get(&key) {
            self.detach(entry);
            self.attach(entry);
            return unsafe { (*entry).value.replace(value) };
        }
        if self.map.len() == self.capacity {
            self.evict();
        }
        self.admit(key, Entry::allocate(Some(key), Some(value)));
        None
    }

    /// Takes the value of a key.
    #[ensures(result == old(value_of(self, key)))]
    #[ensures(self.map.keys() == old(self.map.keys()) - set![key])]
    #[ensures(self.capacity == old(self.capacity) && self.sentinel == old(self.sentinel))]
    #[ensures(self.map.len() == old(self.map.len()) - if result.is_some() { 1 } else { 0 })]
    #[ensures(self.ring == old(self.ring.filter(|n| n.key != Some(key))))]
    #[ensures(freed(old(self.ring) - self.ring))]
    #[ensures(self.ring.all(|n| aged(n, if old(n.age > age_of(self, key)) { -1 } else { 0 })))]
    pub fn remove(&mut self, key: &K) -> Option<V> {
        let entry = self.map.remove(key)?;
        self.detach(entry);
        unsafe { Box::from_raw(entry) }.value
    }

    /// Takes the least recently used key and its value.
    #[ensures(result.is_none() == old(self.map.is_empty()))]
    #[ensures(result.is_some() ==> Some(result.unwrap().0) == old(self.sentinel.prev.key))]
    #[ensures(result.is_some() ==> Some(result.unwrap().1) == old(self.sentinel.prev.value))]
    #[ensures(self.capacity == old(self.capacity) && self.sentinel == old(self.sentinel))]
    #[ensures(self.map.len() == max(old(self.map.len()) - 1, 0))]
    #[ensures(self.entries == old(self.entries - set![self.sentinel.prev]))]
    #[ensures(freed(old(self.ring) - self.ring))]
    #[ensures(self.ring.all(|n| aged(n, 0)))]
    pub fn evict(&mut self) -> Option<(K, V)> {
        let key = unsafe { (*(*self.sentinel).prev).key }?;
        self.remove(&key).map(|value| (key, value))
    }

    /// Adds a new entry. If a `hash` panics while a map grows, the map may lose keys that the ring
    /// still has. So the cache is an empty one until the key is in.
    #[fwyb(inline)]
    fn admit(&mut self, key: K, entry: *mut Entry<K, V>) {
        let mut map = HashMap::new();
        mem::swap(&mut map, &mut self.map);
        let sentinel = self.sentinel;
        let newest = unsafe { mem::replace(&mut (*sentinel).next, sentinel) };
        let oldest = unsafe { mem::replace(&mut (*sentinel).prev, sentinel) };
        ghost! {
            let ring = self.ring;
            self.ring = set![sentinel];
        }
        map.insert(key, entry);
        mem::swap(&mut map, &mut self.map);
        unsafe {
            (*sentinel).next = newest;
            (*sentinel).prev = oldest;
        }
        ghost! { self.ring = ring; }
        self.attach(entry);
    }

    /// Takes an entry out of the ring.
    #[fwyb(inline)]
    fn detach(&mut self, entry: *mut Entry<K, V>) {
        unsafe {
            (*(*entry).prev).next = (*entry).next;
            (*(*entry).next).prev = (*entry).prev;
        }
        ghost! {
            self.ring -= set![entry];
            for n in self.ring {
                if n.age > entry.age {
                    n.age -= 1;
                }
            }
        }
    }

    /// Puts an entry into the ring as the newest.
    #[fwyb(inline)]
    fn attach(&mut self, entry: *mut Entry<K, V>) {
        unsafe {
            (*entry).prev = self.sentinel;
            (*entry).next = (*self.sentinel).next;
            (*(*entry).next).prev = entry;
            (*self.sentinel).next = entry;
        }
        ghost! {
            for n in self.entries {
                n.age += 1;
            }
            entry.age = 1;
            self.ring |= set![entry];
        }
    }
}

#[fwyb]
impl<K: Hash + Eq + Copy, V> Drop for LruCache<K, V> {
    #[ensures(freed(old(self.ring)))]
    fn drop(&mut self) {
        #[invariant(valid(self) && self.ring.is_subset(old(self.ring)))]
        #[invariant(freed(old(self.ring) - self.ring))]
        #[decreases(self.map.len())]
        while self.evict().is_some() {}
        drop(unsafe { Box::from_raw(self.sentinel) });
    }
}

impl<K, V> Entry<K, V> {
    #[fwyb(inline)]
    fn allocate(key: Option<K>, value: Option<V>) -> *mut Self {
        Box::into_raw(Box::new(Entry { key, value, prev: ptr::null_mut(), next: ptr::null_mut() }))
    }
}

#[cfg(test)]
mod tests;
