//! Arenas and `HashMap`s.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;
use std::collections::HashMap;
use std::mem;

#[intrinsic]
const NIL: u8 = u8::MAX;

#[intrinsic]
#[lc(descends: self.next != nil ==> self.next.key < self.key)]
pub struct Slot {
    key: i32,
    #[link(nil = NIL)]
    next: u8,
    #[ghost]
    buddy: Ptr<Slot>,
}

#[intrinsic]
#[invariant(top: live(self.top))]
pub struct Stack {
    #[arena]
    slots: Vec<Slot>,
    #[link(nil = NIL)]
    top: u8,
}

#[fwyb]
impl Stack {
    #[ensures(result.slots.len() == 0 && result.top == nil)]
    pub fn new() -> Stack {
        Stack { slots: Vec::new(), top: NIL }
    }

    #[requires(self.slots.len() < 255 && (self.top != nil ==> self.top.key < key))]
    #[ensures(self.top.key == key && self.top.next == old(self.top) && fresh(self.top))]
    #[ensures(self.slots.len() == old(self.slots.len()) + 1 && unchanged(old(self.slots)))]
    pub fn push(&mut self, key: i32) {
        let index = self.slots.len() as u8;
        self.slots.push(Slot { key, next: self.top });
        self.top = index;
    }

    pub fn bad_push_gets_nil(&mut self) {
        self.slots.push(Slot { key: 0, next: NIL }); //~ IDS11
    }

    #[requires(self.slots.len() < 200)]
    pub fn bad_links_past_the_end(&mut self) {
        self.slots.push(Slot { key: 0, next: 201 });
    }

    #[requires(self.slots.len() < 200)]
    pub fn links_to_a_slot_to_come(&mut self) {
        self.slots.push(Slot { key: 1, next: self.slots.len() as u8 + 1 });
        self.slots.push(Slot { key: 0, next: NIL });
    }

    #[ensures(result == if self.top == nil { None } else { Some(self.top.key) })]
    pub fn peek(&self) -> Option<i32> {
        self.slots.get(self.top as usize).map(|slot| slot.key)
    }

    pub fn bad_index(&self) -> i32 {
        self.slots[self.top as usize].key //~ IDS11
    }

    pub fn bad_breaks_a_neighbour(&mut self, index: usize) {
        if let Some(slot) = self.slots.get_mut(index) {
            slot.key = i32::MAX;
        }
    }

    pub fn bad_forgets_its_slots(&mut self) {
        self.slots = Vec::new();
    }

    #[ensures(self.slots.len() == old(self.slots.len()))]
    #[requires(self.slots.len() == 0)]
    pub fn bad_length_is_kept_by_a_push(&mut self) {
        self.push(1);
    }

    #[requires(self.top != nil && other.top != nil)]
    pub fn bad_ghost_link_to_another_arena(&mut self, other: &Stack) {
        ghost! { self.top.buddy = other.top; } //~ IDS17
    }

    #[requires(self.top != nil)]
    pub fn bad_ghost_write_through_shared(&self) {
        ghost! { self.top.buddy = nil; } //~ IDS07
    }
}

#[fwyb]
#[ensures(result == Some(1))]
fn arenas_are_separate() -> Option<i32> {
    let (mut first, mut second) = (Stack::new(), Stack::new());
    first.push(1);
    second.push(2);
    first.peek()
}

#[fwyb]
#[ensures(result == Some(1))]
fn bad_arenas_stay_put() -> Option<i32> {
    let (mut first, mut second) = (Stack::new(), Stack::new());
    first.push(1);
    second.push(2);
    mem::swap(&mut first, &mut second);
    first.peek()
}

#[fwyb]
#[ensures(result == (Some(1), Some(7), None, 1))]
fn map_operations() -> (Option<u8>, Option<u8>, Option<u8>, usize) {
    let mut map: HashMap<i32, u8> = HashMap::new();
    map.insert(1, 1);
    map.insert(2, 2);
    let former = map.insert(1, 3);
    if let Some(value) = map.get_mut(&1) {
        *value = 7;
    }
    map.remove(&2);
    (former, map.get(&1).copied(), map.remove(&2), map.len())
}

#[fwyb]
#[ensures(map.len() == old(map.len()) + 1)]
fn bad_insert_always_grows(map: &mut HashMap<i32, u8>) {
    map.insert(1, 1);
}

#[fwyb]
#[ensures(map.keys() == old(map.keys()) | set![key] && map[key] == 1)]
#[ensures(old(map.keys()).all(|k| k != key ==> map[k] == old(map[k])))]
fn generic_keys<K: std::hash::Hash + Eq>(map: &mut HashMap<K, u8>, key: K) {
    map.insert(key, 1);
}

#[fwyb]
#[ensures(map[1] >= 0)]
fn bad_missing_key(map: &HashMap<i32, u8>) {}

#[fwyb]
#[ensures(result == map.keys().is_empty())]
fn empty_map(map: &HashMap<i32, u8>) -> bool {
    map.len() == 0
}

#[fwyb]
#[ensures(result)]
fn bad_removed_key_stays(map: &mut HashMap<i32, u8>) -> bool {
    map.insert(1, 1);
    map.remove(&1);
    map.contains_key(&1)
}
