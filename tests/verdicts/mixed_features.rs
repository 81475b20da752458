//! Wrong programs that use several features at once.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;
use std::collections::HashMap;
use std::mem;

#[intrinsic]
#[lc(positive: self.key > 0)]
pub struct Node {
    key: i32,
}

#[intrinsic]
#[owns(set![self.node])]
#[invariant(present: self.node.key > 0)]
pub struct Holder {
    node: *mut Node,
}

#[fwyb]
impl Drop for Holder {
    fn drop(&mut self) {
        unsafe { drop(Box::from_raw(self.node)) }
    }
}

#[intrinsic]
enum Either<'a> {
    Key(&'a i32),
    Neither,
}

#[intrinsic]
#[lc(positive: self.key > 0)]
pub struct Slot {
    key: i32,
    #[link]
    next: Option<usize>,
}

#[intrinsic]
pub struct Arena {
    #[arena]
    slots: Vec<Slot>,
}

#[fwyb]
#[ensures(fresh(set![result.node]))]
fn holder() -> Holder {
    Holder { node: Box::into_raw(Box::new(Node { key: 1 })) }
}

#[fwyb(inline)]
fn consume(holder: Holder) {}

#[fwyb(inline)]
unsafe fn key_of<'a>(node: *mut Node) -> &'a i32 {
    &(*node).key
}

#[fwyb(may_panic)]
fn refuses(flag: bool) {
    assert!(flag);
}

#[fwyb]
fn reads_before_each_drop(mut first: Holder, second: Holder) -> i32 {
    let node = first.node;
    let old = mem::replace(&mut first, second);
    let pair = (unsafe { key_of(node) }, 0_u8);
    let key = *pair.0;
    consume(old);
    key
}

#[fwyb]
fn bad_in_a_tuple(first: Holder) -> i32 {
    let pair = (unsafe { key_of(first.node) }, 0_u8);
    consume(first);
    *pair.0
}

#[fwyb]
fn bad_in_an_enum(first: Holder) -> i32 {
    let either = Either::Key(unsafe { &(*first.node).key });
    drop(first);
    match either {
        Either::Key(key) => *key,
        Either::Neither => 0,
    }
}

#[fwyb]
fn bad_in_a_closure(first: Holder) -> Option<i32> {
    let key = Some(unsafe { &(*first.node).key });
    drop(first);
    key.map(|key| *key)
}

#[fwyb]
fn bad_freed_by_a_closure() -> i32 {
    let node = Box::into_raw(Box::new(Node { key: 1 }));
    Some(unsafe { &(*node).key }).map_or(0, |key| {
        unsafe { drop(Box::from_raw(node)) };
        *key
    })
}

#[fwyb]
fn bad_in_a_box(first: Holder) -> i32 {
    let key = Box::new(unsafe { &(*first.node).key });
    drop(first);
    **key
}

#[fwyb]
fn never_freed_by_a_later_operand(first: Holder) -> i32 {
    let pair = (unsafe { &(*first.node).key }, drop(first));
    *pair.0
}

#[fwyb]
fn bad_out_of_a_block() -> i32 {
    let key = {
        let first = holder();
        unsafe { &(*first.node).key }
    };
    *key
}

#[fwyb]
fn bad_returned_past_a_drop<'a>(first: Holder) -> &'a i32 {
    return unsafe { &(*first.node).key };
}

#[fwyb]
fn bad_labelled_break() -> i32 {
    let node = 'outer: loop {
        let first = holder();
        loop {
            break 'outer first.node;
        }
    };
    unsafe { (*node).key }
}

#[fwyb(inline)]
fn gives_up(first: Holder, nothing: Option<u8>) -> Option<Holder> {
    nothing?;
    Some(first)
}

#[fwyb]
fn bad_question_mark(first: Holder) -> i32 {
    let node = first.node;
    let kept = gives_up(first, None);
    unsafe { (*node).key }
}

#[fwyb]
fn never_a_temporary() -> i32 {
    let node = holder().node;
    unsafe { (*node).key }
}

#[fwyb]
fn never_replaced_and_ignored(first: &mut Holder, second: Holder) -> i32 {
    let node = first.node;
    let _ = mem::replace(first, second);
    unsafe { (*node).key }
}

#[fwyb]
fn bad_assigned_over(first: &mut Holder, second: Holder) -> i32 {
    let node = first.node;
    *first = second;
    unsafe { (*node).key }
}

#[fwyb]
fn bad_swapped(first: &mut Holder, mut second: Holder) -> i32 {
    let node = first.node;
    mem::swap(first, &mut second);
    drop(second);
    unsafe { (*node).key }
}

#[fwyb]
fn bad_box_assigned_over(first: Holder, second: Holder) -> i32 {
    let node = first.node;
    let mut boxed = Box::new(first);
    *boxed = second;
    unsafe { (*node).key }
}

#[fwyb]
fn never_left_in_a_pattern(first: Holder) -> i32 {
    let node = first.node;
    let (_, number) = (first, 1_u8);
    unsafe { (*node).key }
}

#[fwyb]
fn never_dropped_by_or(first: Holder, second: Holder) -> i32 {
    let node = second.node;
    let kept = Some(first).or(Some(second));
    unsafe { (*node).key }
}

#[fwyb]
fn never_dropped_by_unwrap_or(first: Holder, second: Holder) -> i32 {
    let node = second.node;
    let kept = Some(first).unwrap_or(second);
    unsafe { (*node).key }
}

#[fwyb]
fn never_dropped_by_filter(first: Holder) -> i32 {
    let node = first.node;
    let kept = Some(first).filter(|_| false);
    unsafe { (*node).key }
}

#[fwyb]
fn never_dropped_by_then_some(first: Holder) -> i32 {
    let node = first.node;
    let kept = false.then_some(first);
    unsafe { (*node).key }
}

#[fwyb]
fn never_dropped_by_insert(first: Holder, second: Holder) -> i32 {
    let node = first.node;
    let mut kept = Some(first);
    kept.insert(second);
    unsafe { (*node).key }
}

#[fwyb]
fn never_dropped_by_ok(first: Holder) -> i32 {
    let node = first.node;
    let result: Result<u8, Holder> = Err(first);
    let kept = result.ok();
    unsafe { (*node).key }
}

#[fwyb]
fn never_dropped_by_a_map(first: Holder) -> i32 {
    let node = first.node;
    let mut map: HashMap<u8, Holder> = HashMap::new();
    let old = map.insert(1, first);
    map.clear();
    unsafe { (*node).key }
}

#[fwyb]
fn never_dropped_as_a_hasher(first: Holder) -> i32 {
    let node = first.node;
    let map: HashMap<u8, u8, Holder> = HashMap::with_hasher(first);
    drop(map);
    unsafe { (*node).key }
}

#[fwyb]
fn bad_broken_through_get_mut(arena: &mut Arena) {
    if let Some(slot) = arena.slots.get_mut(0) {
        mem::replace(&mut slot.key, 0);
    }
}

#[fwyb]
#[requires(arena.slots.len() == 1)]
fn never_pointer_across_a_push(arena: &mut Arena) -> i32 {
    let slot: *mut Slot = &mut arena.slots[0];
    arena.slots.push(Slot { key: 1, next: None });
    unsafe { (*slot).key }
}

#[fwyb]
#[ensures(result == Some(1))]
fn bad_written_through_get_mut() -> Option<u8> {
    let mut map: HashMap<u8, u8> = HashMap::new();
    map.insert(1, 1);
    let mut key = 1_u8;
    let entry = (map.get_mut(&key), 0_u8);
    key = 2;
    entry.0.map(|value| *value = 2);
    map.get(&1).copied()
}

#[fwyb]
#[ensures(result == 1)]
fn bad_written_in_a_loop_through_a_tuple() -> u8 {
    let mut number = 1_u8;
    let pair = (&mut number, 0_u8);
    'outer: for _ in 0..2_u8 {
        loop {
            *pair.0 = 2;
            continue 'outer;
        }
    }
    number
}

#[fwyb]
#[ensures(result == 1)]
fn never_swapped_references() -> u8 {
    let (mut one, mut other) = (1_u8, 1_u8);
    let (mut first, mut second) = (&mut one, &mut other);
    mem::swap(&mut first, &mut second);
    *second = 2;
    one
}

#[fwyb(may_panic)]
fn bad_panics_while_broken(first: &mut Holder, flag: bool) {
    unsafe { (*first.node).key = 0 };
    flag.then(|| refuses(false));
    unsafe { (*first.node).key = 1 };
}

#[fwyb(may_panic)]
fn never_unwinds_into_a_second_free(first: Holder) {
    unsafe { drop(Box::from_raw(first.node)) };
    assert!(false);
    mem::forget(first);
}

#[fwyb(may_panic)]
fn never_unwinds_through_a_copy(first: &mut Holder) {
    let copy = Holder { node: first.node };
    assert!(false);
    mem::forget(copy);
}

#[fwyb]
fn bad_panics_in_a_closure(flag: Option<bool>) {
    flag.map(|flag| refuses(flag));
}

#[fwyb]
fn never_pointer_into_a_moved_box() -> i32 {
    let mut boxed = Box::new(Node { key: 1 });
    let node: *mut Node = &mut *boxed;
    drop(boxed);
    unsafe { (*node).key }
}

#[fwyb]
fn never_bound_by_reference_in_a_match() -> i32 {
    let node = Box::into_raw(Box::new(Node { key: 1 }));
    match unsafe { &*node } {
        Node { key } if { unsafe { drop(Box::from_raw(node)) }; true } => *key,
        _ => 0,
    }
}

#[fwyb]
fn never_carried_into_the_next_round() -> i32 {
    let zero = 0;
    let mut key: Option<&i32> = None;
    for _ in 0..2_u8 {
        if let Some(key) = key {
            return *key;
        }
        let first = holder();
        key = Some(unsafe { &(*first.node).key });
    }
    0
}

#[fwyb]
fn never_out_of_a_labelled_block() -> i32 {
    let key = 'found: {
        let first = holder();
        break 'found unsafe { key_of(first.node) };
    };
    *key
}

#[fwyb]
fn never_kept_in_a_map(first: Holder) -> i32 {
    let mut map: HashMap<u8, &i32> = HashMap::new();
    map.insert(1, unsafe { &(*first.node).key });
    drop(first);
    map.get(&1).map_or(0, |key| **key)
}

#[fwyb]
fn never_replaced_into_an_option(first: Holder) -> i32 {
    let mut kept: Option<&i32> = None;
    kept.replace(unsafe { &(*first.node).key });
    drop(first);
    kept.take().copied().unwrap_or(0)
}

#[fwyb]
fn never_dropped_by_let_else(first: Holder) -> i32 {
    let node = first.node;
    let (kept, 0) = (first, 1_u8) else { return unsafe { (*node).key } };
    0
}

#[fwyb]
fn never_dropped_by_an_abandoned_tuple(first: Holder) -> i32 {
    let node = first.node;
    loop {
        let pair: (Holder, u8) = (first, break);
    }
    unsafe { (*node).key }
}

#[fwyb(inline)]
fn ignores(_: Holder, _: u8) {}

#[fwyb]
fn never_dropped_by_an_abandoned_call(first: Holder) -> i32 {
    let node = first.node;
    'out: {
        ignores(first, break 'out);
    }
    unsafe { (*node).key }
}

#[fwyb]
fn never_dropped_by_an_unnamed_parameter(first: Holder) -> i32 {
    let node = first.node;
    ignores(first, 0);
    unsafe { (*node).key }
}

#[fwyb]
fn never_dropped_by_a_closures_parameter(first: Holder) -> i32 {
    let node = first.node;
    let nothing = Some(first).map(|_| 0_u8);
    unsafe { (*node).key }
}

#[fwyb]
fn never_dropped_by_a_statement(first: Holder) -> i32 {
    let node = first.node;
    first;
    unsafe { (*node).key }
}

#[fwyb]
fn never_dropped_by_and(first: Holder) -> i32 {
    let node = first.node;
    let number = Some(first).and(Some(1_u8));
    unsafe { (*node).key }
}

#[fwyb]
fn never_dropped_by_map_or(first: Holder, second: Holder) -> i32 {
    let node = second.node;
    let kept = Some(first).map_or(second, |it| it);
    unsafe { (*node).key }
}

#[fwyb]
fn never_dropped_by_ok_or(first: Holder) -> i32 {
    let node = first.node;
    let kept = Some(1_u8).ok_or(first);
    unsafe { (*node).key }
}

#[fwyb]
fn never_dropped_by_is_some_and(first: Holder) -> i32 {
    let node = first.node;
    let found = Some(first).is_some_and(|it| true);
    unsafe { (*node).key }
}

#[fwyb]
fn never_dropped_with_a_map(first: Holder) -> i32 {
    let node = first.node;
    let mut map: HashMap<u8, Holder> = HashMap::new();
    let old = map.insert(1, first);
    drop(map);
    unsafe { (*node).key }
}

#[fwyb]
fn never_dropped_from_maybe_uninit(first: Holder) -> i32 {
    let node = first.node;
    let mut kept = mem::MaybeUninit::new(first);
    unsafe { kept.assume_init_drop() };
    unsafe { (*node).key }
}

#[fwyb]
#[ensures(result == 2)]
fn bad_operand_read_before_its_write() -> u8 {
    let mut pair = Box::new((1_u8, 0_u8));
    pair.0 + { pair.0 = 2; 0 }
}

#[fwyb]
#[requires(arena.slots.len() == 2)]
fn bad_index_changed_after_the_borrow(arena: &mut Arena) {
    let mut index = 0_usize;
    let slot = &mut arena.slots[index];
    index = 1;
    slot.key = 0;
    arena.slots[index].key = 1;
}

#[fwyb]
#[requires(one.slots.len() == 1 && other.slots.len() == 0)]
fn never_indexes_a_swapped_arena(one: &mut Arena, other: &mut Arena) -> i32 {
    mem::swap(one, other);
    one.slots[0].key
}
