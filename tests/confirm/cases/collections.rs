//! Arenas, maps, and collections that stay opaque.

use ids_runtime::prelude::*;
use std::collections::HashMap;
use std::collections::hash_map::RandomState;
use std::hash::{BuildHasher, Hash};
use std::mem;
use std::ptr::NonNull;

#[intrinsic]
enum Slot<T> {
    Vacant {
        #[link]
        next: Option<usize>,
    },
    Occupied(#[payload] T),
}

#[intrinsic]
pub struct Slab<T> {
    #[arena]
    slots: Vec<Slot<T>>,
    #[link]
    free: Option<usize>,
}

#[fwyb]
impl<T> Slab<T> {
    pub fn new() -> Self {
        let slots = Vec::new();
        Slab { slots, free: None }
    }

    pub fn insert(&mut self, value: T) -> usize {
        let Some(at) = self.free else {
            self.slots.push(Slot::Occupied(value));
            return self.slots.len() - 1;
        };
        if let Slot::Vacant { next } = mem::replace(&mut self.slots[at], Slot::Occupied(value)) {
            self.free = next;
        }
        at
    }

    pub fn get(&mut self, at: usize) -> Option<&T> {
        if self.slots.is_empty() || self.slots.get_mut(0).is_none() {
            return None;
        }
        match self.slots.get(at)? {
            Slot::Occupied(value) => Some(value),
            Slot::Vacant { .. } => None,
        }
    }
}

#[intrinsic]
pub struct Entry<K> {
    key: K,
    next: *mut Entry<K>,
}

#[intrinsic]
#[invariant(any: true)]
pub struct Cache<K, S = RandomState> {
    map: HashMap<K, NonNull<Entry<K>>, S>,
    names: HashMap<String, u8>,
}

#[fwyb]
impl<K: Hash + Eq + Clone> Cache<K> {
    pub fn new() -> Cache<K> {
        Cache { map: HashMap::new(), names: HashMap::default() }
    }
}

#[fwyb]
impl<K: Hash + Eq + Clone, S: BuildHasher> Cache<K, S> {
    pub fn with_hasher(hasher: S) -> Self {
        Cache { map: HashMap::with_hasher(hasher), names: Default::default() }
    }

    unsafe fn touch(&mut self, key: &K, entry: NonNull<Entry<K>>) -> usize {
        if let Some(&found) = self.map.get(key) {
            self.map.remove(&found.as_ref().key);
        }
        if !self.map.contains_key(key) && (*entry.as_ptr()).key == *key {
            self.map.insert(key.clone(), entry);
        }
        *self.names.get_mut("name").unwrap() += 1;
        self.names.clear();
        self.map.len()
    }
}

#[fwyb]
fn opaque(seed: u8) -> usize {
    let (mut list, mut pairs) = (Vec::new(), HashMap::new());
    list.push(seed);
    pairs.insert((seed, seed), true);
    list.pop().map_or(0, usize::from) + list.len() + pairs.len()
}
