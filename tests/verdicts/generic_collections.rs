//! An arena or an opaque map can be passed to generic code.

use std::collections::HashMap;
use std::hash::Hash;

use ids_runtime::prelude::*;

#[intrinsic]
#[lc(real: live(self.next))]
pub struct Slot {
    #[link]
    next: Option<usize>,
}

#[intrinsic]
pub struct Pool {
    #[arena]
    slots: Vec<Slot>,
}

#[fwyb]
#[ensures(result == items.len())]
fn length<T>(items: &Vec<T>) -> usize {
    items.len()
}

#[fwyb]
#[ensures(result == pool.slots.len())]
pub fn size(pool: &Pool) -> usize {
    length(&pool.slots)
}

#[fwyb]
#[ensures(result == 0)]
pub fn bad_size(pool: &Pool) -> usize {
    length(&pool.slots)
}

#[fwyb]
#[requires(items.len() > 1 && items[0] != items[1])]
fn distinct<T>(items: &Vec<T>) {
    check!(items.len() > 0);
}

/// Two slots are distinct nodes, and may be equal values.
#[fwyb]
#[requires(pool.slots.len() > 1)]
pub fn bad_slots_differ(pool: &Pool) {
    distinct(&pool.slots)
}

#[fwyb]
fn shorten<T>(items: &mut Vec<T>) {
    items.pop();
}

#[fwyb]
pub fn unsupported_lends_an_arena_mutably(pool: &mut Pool) {
    shorten(&mut pool.slots)
}

#[derive(PartialEq, Eq, Hash)]
pub struct Name(u8);

#[fwyb]
#[ensures(result <= 9 && map.contains_key(key))]
fn enter<K: Eq + Hash + Copy>(map: &mut HashMap<K, u8>, key: K) -> u8 {
    map.insert(key, 1);
    1
}

#[fwyb]
fn entries<K: Eq + Hash>(map: &HashMap<K, u8>) -> usize {
    map.len()
}

#[fwyb]
pub fn other_keys(names: &HashMap<Name, u8>, pairs: &mut HashMap<(u8, u8), u8>) -> usize {
    assert!(enter(pairs, (1, 2)) < 10);
    entries(names)
}

#[fwyb]
#[ensures(pairs == old(pairs))]
pub fn bad_map_is_kept(pairs: &mut HashMap<(u8, u8), u8>) {
    enter(pairs, (1, 2));
}
