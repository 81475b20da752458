//! Operands, indices, guards and closures have the order, the borrows and the drops that rustc gives them.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;

#[intrinsic]
#[lc(positive: self.key > 0)]
pub struct Node {
    key: i32,
    #[payload]
    value: u8,
}

#[intrinsic]
#[owns(set![self.node])]
#[invariant(present: self.node.key > 0)]
pub struct Holder {
    node: *mut Node,
}

#[fwyb]
#[ensures(fresh(result.node))]
pub fn holder() -> Holder {
    Holder { node: Box::into_raw(Box::new(Node { key: 1, value: 0 })) }
}

#[fwyb]
impl Drop for Holder {
    fn drop(&mut self) {
        unsafe { drop(Box::from_raw(self.node)) }
    }
}

#[fwyb]
#[requires(node != nil)]
#[modifies(set![node])]
#[ensures(result == 0)]
unsafe fn free(node: *mut Node) -> i32 {
    drop(Box::from_raw(node));
    0
}

#[fwyb]
#[requires(node != nil)]
#[modifies(set![node])]
unsafe fn integers_are_copied(node: *mut Node) -> bool {
    (*node).key == free(node)
}

#[fwyb]
#[requires(node != nil)]
#[modifies(set![node])]
unsafe fn bad_references_are_read_late(node: *mut Node) -> bool {
    &(*node).key == &free(node) //~ IDS13
}

#[fwyb]
#[requires(node != nil)]
#[modifies(set![node])]
unsafe fn bad_a_sum_reads_its_reference_late(node: *mut Node) -> i32 {
    &(*node).key + free(node) //~ IDS13
}

#[fwyb]
#[requires(*n < 9)]
#[ensures(result == *n + 1)]
fn a_sum_of_a_reference(n: &i32) -> i32 {
    n + { let one = 1; one }
}

#[intrinsic]
pub struct Slot {
    key: i32,
}

#[intrinsic]
pub struct Store {
    #[arena]
    slots: Vec<Slot>,
}

#[fwyb]
#[requires(first.slots.len() == 1)]
unsafe fn the_base_comes_first<'a>(mut first: &'a Store, second: &'a Store) -> i32 {
    first.slots[{ first = second; 0 }].key
}

#[fwyb]
#[requires(second.slots.len() == 1)]
unsafe fn bad_the_index_comes_first<'a>(mut first: &'a Store, second: &'a Store) -> i32 {
    first.slots[{ first = second; 0 }].key //~ IDS11
}

#[fwyb]
fn a_guard_counts(n: u8) -> u8 {
    let mut tries = 0;
    match n {
        _ if { tries += 1; n == 0 } => 0,
        _ => tries,
    }
}

#[fwyb]
#[requires(first != nil)]
unsafe fn unsupported_guard_frees_the_scrutinee(first: *mut Node) -> i32 {
    match (*first).key {
        _ if free(first) == 1 => 0,
        key => key,
    }
}

#[fwyb(inline)]
fn looks_at<T>(value: T) {
    None::<u8>.map(move |_| { let _seen = &value; });
}

#[fwyb]
fn captures_a_number() {
    looks_at(1_u8);
}

#[fwyb]
fn unsupported_captures_an_owner() {
    looks_at(holder());
}

#[fwyb]
fn never_moved_on_a_dead_branch(first: Holder) -> i32 {
    let node = first.node;
    None::<u8>.map(|_| if false { drop(first) });
    unsafe { (*node).key }
}

#[fwyb]
#[ensures(*result == *n)]
fn same(n: &i32) -> &i32 {
    n
}

#[fwyb]
fn keeps_the_last_result(n: u8) -> i32 {
    let zero = 0;
    let mut last = &zero;
    for _ in 0..n {
        last = same(&zero);
    }
    *last
}

#[fwyb]
#[ensures(result == 7)]
fn breaks_with_a_result() -> i32 {
    let seven = 7;
    *loop {
        break same(&seven);
    }
}
