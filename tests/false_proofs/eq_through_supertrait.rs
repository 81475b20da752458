//! A supertrait lets a type with its own `==` be the key of a map. `demo` panics.
#![allow(unused)]
use ids_runtime::prelude::*;
use std::{
    collections::HashMap,
    hash::{Hash, Hasher},
};

pub trait Key: Eq + Hash {}

#[fwyb]
#[ensures(result == (a == b))]
fn finds<K: Key>(a: K, b: K) -> bool {
    let mut map: HashMap<K, u8> = HashMap::new();
    map.insert(a, 0);
    map.contains_key(&b)
}

#[intrinsic]
pub struct Id {
    id: u8,
    note: u8,
}
impl PartialEq for Id {
    fn eq(&self, other: &Id) -> bool {
        self.id == other.id
    }
}
impl Eq for Id {}
impl Hash for Id {
    fn hash<H: Hasher>(&self, h: &mut H) {
        self.id.hash(h)
    }
}
impl Key for Id {}

#[fwyb]
pub fn demo() {
    assert!(!finds(Id { id: 1, note: 1 }, Id { id: 1, note: 2 }));
}
