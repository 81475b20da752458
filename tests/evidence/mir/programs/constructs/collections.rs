//! Arenas, maps and nodes behind pointers.

use std::collections::HashMap;

use crate::marks::*;

#[intrinsic]
#[lc(any: true)]
struct Slot { count: u8, #[link] next: Option<usize> }

#[intrinsic]
struct Arena { #[arena] slots: Vec<Slot> }

#[intrinsic]
#[lc(any: true)]
struct Node { count: u8 }

#[fwyb]
fn index(arena: &Arena) -> u8 {
    ({ one(); arena }).slots[{ two(); 0 }].count
}

#[fwyb]
fn index_assigned(arena: &mut Arena) {
    ({ one(); arena }).slots[{ two(); 0 }].count = { three(); 1 };
}

#[fwyb]
fn index_updated(arena: &mut Arena) {
    arena.slots[{ one(); 0 }].count += { two(); 1 };
}

#[fwyb]
fn index_leaves_early(arena: &mut Arena, p: bool) {
    let _x = a();
    arena.slots[if p { return } else { one(); 0 }].count = { two(); 1 };
}

#[fwyb]
fn get(arena: &Arena) {
    if ({ one(); &arena.slots }).get({ two(); 0 }).is_some() { three(); }
}

#[fwyb]
fn push(arena: &mut Arena) {
    ({ one(); &mut arena.slots }).push(Slot { count: { two(); 0 }, next: None });
}

#[fwyb]
pub fn map_insert() {
    let mut map: HashMap<u8, u8> = HashMap::new();
    ({ one(); &mut map }).insert({ two(); 1 }, { three(); 2 });
}

#[fwyb]
unsafe fn through_a_pointer(node: *mut Node) {
    (*{ one(); node }).count = { two(); 1 };
}

#[fwyb]
unsafe fn pointers_compared(node: *mut Node) -> bool {
    std::ptr::eq({ one(); node }, { two(); node })
}

#[fwyb]
pub fn map_of_values_with_a_drop() {
    let mut map: HashMap<u8, A> = HashMap::new();
    map.insert(1, a());
    map.clear();
    one();
}

#[fwyb]
pub fn uninit() {
    let _x = std::mem::MaybeUninit::new(a());
    one();
}

#[intrinsic]
#[lc(any: true)]
struct Carrier { #[payload] load: Result<A, B> }

#[fwyb]
pub fn payload_of_a_node() {
    let node = Box::into_raw(Box::new(Carrier { load: either(true) }));
    unsafe { drop(Box::from_raw(node)) };
    one();
}

#[fwyb]
unsafe fn payload_assigned(node: *mut Carrier) {
    (*node).load = either(false);
    one();
}

#[fwyb]
unsafe fn payload_moved_out(node: *mut Carrier) {
    let _load = Box::from_raw(node).load;
    one();
}
