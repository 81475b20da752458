//! References: to variables, into nodes, and through calls.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;
use std::mem;
use std::ptr::{self, NonNull};

#[intrinsic]
#[lc(small: self.key < 100)]
pub struct Node {
    key: i32,
    other: i32,
    #[payload]
    value: u8,
    left: *mut Node,
    right: *mut Node,
}

#[fwyb]
#[ensures(result == if first { 12 } else { 21 })]
fn chosen_variable(first: bool) -> i32 {
    let (mut a, mut b) = (0, 0);
    *(if first { &mut a } else { &mut b }) += 1;
    *(if first { &mut b } else { &mut a }) += 2;
    a * 10 + b
}

#[fwyb]
#[ensures(result == 1)]
fn bad_chosen_variable(first: bool) -> i32 {
    let (mut a, mut b) = (0, 0);
    let chosen = if first { &mut a } else { &mut b };
    *chosen = 1;
    a
}

#[fwyb]
#[requires(p != nil)]
#[modifies(set![p])]
#[ensures(if go_left { p.left == nil && p.right == old(p.right) } else { p.right == nil })]
unsafe fn chosen_field(p: *mut Node, go_left: bool) {
    let link = unsafe { if go_left { &mut (*p).left } else { &mut (*p).right } };
    *link = ptr::null_mut();
}

#[fwyb]
#[requires(p != nil && q != nil && p != q)]
#[modifies(set![p, q])]
unsafe fn distinct_nodes(p: *mut Node, q: *mut Node) {
    let node = unsafe { &mut *p };
    unsafe { (*q).key = 1 };
    node.key = 2;
}

#[fwyb]
#[requires(p != nil && q != nil)]
#[modifies(set![p, q])]
unsafe fn bad_write_under_a_reference(p: *mut Node, q: *mut Node) {
    let node = unsafe { &mut *p };
    unsafe { (*q).key = 1 };
    node.key = 2; //~ IDS13
}

#[fwyb]
#[requires(p != nil)]
#[modifies(set![p])]
unsafe fn bad_read_under_a_mutable_reference(p: *mut Node) -> i32 {
    let node = unsafe { &mut *p };
    let key = unsafe { (*p).key };
    node.key = 2; //~ IDS13
    key
}

#[fwyb]
#[requires(p != nil)]
#[modifies(set![p])]
unsafe fn reference_no_longer_in_use(p: *mut Node) -> i32 {
    let node = unsafe { &*p };
    let key = node.key + unsafe { (*p).key } * 0;
    unsafe { (*p).key = 1 };
    key
}

#[fwyb]
#[requires(p != nil)]
#[modifies(set![p])]
unsafe fn references_to_other_fields(p: *mut Node) {
    let (key, other) = unsafe { (&mut (*p).key, &mut (*p).other) };
    *other = 7;
    *key = 1;
}

#[fwyb]
#[requires(p != nil)]
#[modifies(set![p])]
unsafe fn bad_swap_with_itself(p: *mut Node) {
    unsafe { mem::swap(&mut (*p).other, &mut (*p).other) }; //~ IDS13
}

#[fwyb]
#[requires(p != nil)]
#[modifies(set![p])]
unsafe fn bad_reference_outlives_its_node(p: *mut Node) -> u8 {
    let value = unsafe { &(*p).value };
    drop(unsafe { Box::from_raw(p) });
    *value
}

#[fwyb]
#[requires(p != nil)]
#[modifies(set![p])]
unsafe fn bad_reference_across_rounds(p: *mut Node, n: u8) -> i32 {
    let node = unsafe { &*p };
    let mut last = 0;
    for _ in 0..n {
        last = node.key;
        unsafe { (*p).key = 1 };
    }
    last
}

#[fwyb]
#[requires(p != nil && q != nil && p != q)]
#[modifies(set![q])]
unsafe fn reference_across_rounds(p: *mut Node, q: *mut Node, n: u8) -> i32 {
    let node = unsafe { &*p };
    let mut last = 0;
    for _ in 0..n {
        last = node.key;
        unsafe { (*q).key = 1 };
    }
    last
}

#[fwyb]
#[modifies(set![node])]
#[ensures(node.key == 5)]
fn set_key(node: &mut Node) {
    node.key = 5;
}

#[fwyb]
#[requires(p != nil)]
#[modifies(set![p])]
#[ensures(result == 5)]
unsafe fn passes_a_node(p: *mut Node) -> i32 {
    let node = unsafe { &mut *p };
    set_key(node);
    node.key
}

#[fwyb]
#[requires(q != nil)]
#[modifies(set![q])]
unsafe fn bad_argument_is_in_use_throughout(node: &Node, q: *mut Node) {
    unsafe { (*q).key = 1 };
}

#[fwyb]
fn takes_two(a: &mut Node, b: &Node) {}

#[fwyb]
#[requires(p != nil && q != nil)]
unsafe fn bad_one_node_twice(p: *mut Node, q: *mut Node) {
    unsafe { takes_two(&mut *p, &*q) } //~ IDS13
}

#[fwyb]
#[requires(p != nil)]
#[modifies(set![p])]
unsafe fn reads_then_writes(key: &i32, p: *mut Node) {
    unsafe { (*p).key = 1 };
}

#[fwyb]
#[requires(p != nil)]
#[modifies(set![p])]
unsafe fn bad_callee_writes_what_it_is_lent(p: *mut Node) {
    unsafe { reads_then_writes(&(*p).key, p) } //~ IDS13
}

#[fwyb]
#[requires(p != nil)]
#[modifies(set![p])]
unsafe fn callee_writes_another_field(p: *mut Node) {
    unsafe { reads_then_writes(&(*p).other, p) }
}

#[fwyb]
#[ensures(*n == to)]
fn assign(n: &mut i32, to: i32) {
    *n = to;
}

#[fwyb]
#[requires(p != nil)]
#[modifies(set![p])]
#[ensures(p.key == 99)]
unsafe fn lends_a_field(p: *mut Node) {
    assign(unsafe { &mut (*p).key }, 99);
}

#[fwyb]
#[requires(p != nil)]
#[modifies(set![p])]
unsafe fn bad_lending_is_a_write(p: *mut Node) {
    assign(unsafe { &mut (*p).key }, 100);
}

#[fwyb]
#[ensures(result == 0)]
fn bad_lent_in_a_loop(n: u8) -> i32 {
    let mut x = 0;
    for _ in 0..n {
        assign(&mut x, 1);
    }
    x
}

#[fwyb]
fn sets_first(pair: &mut (i32, i32)) {
    assign(&mut pair.0, 1);
}

#[fwyb]
#[ensures(result == 4)]
fn unwritten_part_is_kept(n: u8) -> i32 {
    let mut pair = (3, 4);
    for _ in 0..n {
        sets_first(&mut pair);
    }
    pair.1
}

#[fwyb]
#[ensures(result == 3)]
fn bad_written_part_is_kept() -> i32 {
    let mut pair = (3, 4);
    sets_first(&mut pair);
    pair.0
}

#[fwyb]
fn writes_through_recursion(pair: &mut (i32, i32), n: u8) {
    if n > 0 {
        writes_second(pair, n - 1);
    }
}

#[fwyb]
fn writes_second(pair: &mut (i32, i32), n: u8) {
    writes_through_recursion(pair, n);
    pair.1 = 0;
}

#[fwyb]
#[ensures(result == 4)]
fn bad_write_in_a_cycle_is_missed() -> i32 {
    let mut pair = (3, 4);
    writes_through_recursion(&mut pair, 1);
    pair.1
}

#[fwyb]
#[requires(p != nil)]
#[ensures(result == p.value)]
unsafe fn value_of<'a>(p: *mut Node) -> &'a u8 {
    unsafe { &(*p).value }
}

#[fwyb]
#[requires(p != nil)]
#[ensures(result == p.value)]
unsafe fn reads_a_result(p: *mut Node) -> u8 {
    *unsafe { value_of(p) }
}

#[fwyb]
#[requires(p != nil)]
#[modifies(set![p])]
unsafe fn bad_result_after_a_write(p: *mut Node) -> u8 {
    let value = unsafe { value_of(p) };
    unsafe { (*p).value = 0 };
    *value //~ IDS13
}

#[fwyb(inline)]
unsafe fn node<'a>(p: *mut Node) -> &'a mut Node {
    unsafe { &mut *p }
}

#[fwyb]
#[requires(p != nil)]
#[modifies(set![p])]
#[ensures(p.key == 3 && p.other == 3)]
unsafe fn accessor(p: *mut Node) {
    unsafe {
        node(p).key = 3;
        node(p).other = node(p).key;
    }
}

#[fwyb]
#[requires(p != nil)]
#[modifies(set![p])]
unsafe fn bad_two_accessors(p: *mut Node) {
    let (first, second) = unsafe { (node(p), node(p)) };
    first.key = 1; //~ IDS13
    second.key = 2;
}

#[fwyb]
#[requires(p != nil)]
#[modifies(set![p])]
unsafe fn never_writes_through_a_shared_reference(p: *mut Node) {
    unsafe { (*NonNull::from(&*p).as_ptr()).key = 1 };
}

#[fwyb]
unsafe fn bad_non_null_from_null(p: *mut Node) -> NonNull<Node> {
    unsafe { NonNull::new_unchecked(p) } //~ IDS08
}

struct Keeper<'a>(&'a mut i32);

impl Drop for Keeper<'_> {
    fn drop(&mut self) {
        *self.0 = 9;
    }
}

fn keep(n: &mut i32) -> Keeper<'_> {
    Keeper(n)
}

#[fwyb]
fn unsupported_borrow_kept_by_unannotated_code() {
    let mut n = 0;
    let keeper = keep(&mut n);
}

fn scramble(n: &mut i32) {
    *n = 4;
}

#[fwyb]
#[ensures(result == 0)]
fn bad_unannotated_code_writes() -> i32 {
    let mut n = 0;
    scramble(&mut n);
    n
}

fn peek(_: *mut Node) {}

#[fwyb]
fn unsupported_unannotated_code_reaches_a_node(p: *mut Node) {
    peek(p);
}
