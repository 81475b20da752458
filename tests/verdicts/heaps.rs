//! Nodes: broken sets, groups, frames, freshness, inverses and pointwise updates.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;
use std::ptr;

#[intrinsic]
#[lc(order::sorted: self.next != nil ==> self.key <= self.next.key)]
#[lc(size::small: self.weight < 10)]
#[lc(acyclic: !self.next.nodes.contains(self))]
pub struct Node {
    key: i32,
    weight: u8,
    next: *mut Node,
    #[ghost(inverse(next))]
    prev: Ptr<Node>,
    #[ghost(= set![self] | self.next.nodes)]
    nodes: Set<Ptr<Node>>,
    #[ghost]
    mark: Int,
}

#[fwyb]
#[ensures(fresh(set![result]) && result.key == key && result.mark == 0 && result.prev == nil)]
#[ensures(result.next == nil)]
fn single(key: i32) -> *mut Node {
    let node = Box::into_raw(Box::new(Node { key, weight: 0, next: ptr::null_mut() }));
    fix!(node);
    node
}

/// Its one `fix!` turns the inference off.
#[fwyb]
fn bad_not_fixed(key: i32) -> *mut Node {
    fix!(nil);
    Box::into_raw(Box::new(Node { key, weight: 0, next: ptr::null_mut() })) //~ IDS01 "`nodes`"
}

#[fwyb]
#[ensures(result != x && !old(x.nodes).contains(result) && unchanged(x))]
unsafe fn new_nodes_are_new(x: *mut Node) -> *mut Node {
    single(1)
}

#[fwyb]
#[ensures(fresh(set![result]))]
unsafe fn bad_old_node_is_fresh(x: *mut Node) -> *mut Node {
    x
}

#[fwyb]
#[ensures(result)]
fn two_calls_give_two_nodes() -> bool {
    single(1) != single(1)
}

#[fwyb]
#[ensures(false)]
fn bad_allocation_is_contradictory(n: u8) {
    let first = single(1);
    for _ in 0..n {
        single(2);
    }
    single(3);
}

#[fwyb]
#[requires(x != nil)]
#[modifies(set![x])]
#[ensures(broken(order).is_subset(set![x, x.prev]))]
unsafe fn set_key(x: *mut Node, key: i32) {
    unsafe { (*x).key = key };
}

#[fwyb]
#[requires(x != nil)]
#[modifies(set![x])]
#[ensures(broken(order).is_subset(set![x]))]
unsafe fn bad_bound_is_too_small(x: *mut Node, key: i32) {
    unsafe { (*x).key = key };
}

#[fwyb]
#[requires(x != nil)]
#[modifies(set![x])]
#[ensures(broken(order).is_subset(set![x, x.prev]))]
unsafe fn bad_breaks_another_group(x: *mut Node) {
    unsafe { (*x).weight = 10 };
}

#[fwyb]
#[requires(x != nil)]
#[modifies(set![x])]
#[ensures(broken(order).is_subset(set![x, x.prev]))]
unsafe fn bad_calls_while_broken(x: *mut Node) {
    unsafe {
        set_key(x, 1);
        set_key(x, 2);
    }
}

#[fwyb]
#[requires(x.next != nil)]
#[modifies(set![x])]
#[ensures(broken(order).is_subset(set![x, x.prev]))]
unsafe fn bad_believes_a_broken_node(x: *mut Node) {
    unsafe { set_key(x, 1) };
    check!(x.key <= x.next.key); //~ IDS15
}

#[fwyb]
#[requires(x != nil)]
#[modifies(set![x])]
#[ensures(x.weight == old(x.weight) && (y != x ==> unchanged(y)))]
#[ensures(unchanged(x, except = [key]) && broken(order).is_subset(set![x, x.prev]))]
unsafe fn frames(x: *mut Node, y: *mut Node) {
    unsafe { set_key(x, 1) };
}

#[fwyb]
#[requires(x != nil)]
#[modifies(set![x])]
#[ensures(unchanged(y) && broken(order).is_subset(set![x, x.prev]))]
unsafe fn bad_frame_ignores_aliases(x: *mut Node, y: *mut Node) {
    unsafe { set_key(x, 1) };
}

#[fwyb]
#[requires(x != nil)]
#[ensures(broken(order).is_subset(set![x, x.prev]))]
unsafe fn bad_callee_exceeds_modifies(x: *mut Node) {
    unsafe { set_key(x, 1) }; //~ IDS07
}

#[fwyb]
#[requires(x != nil && broken(size).is_subset(set![y]))]
#[modifies(set![x])]
unsafe fn tolerates(x: *mut Node, y: *mut Node) {
    unsafe { (*x).weight = 1 };
}

#[fwyb]
#[requires(x != nil && broken(size).is_subset(set![x]))]
#[modifies(set![x])]
unsafe fn bad_breaks_what_was_whole(x: *mut Node) {
    unsafe { (*x).weight = 10 };
}

#[fwyb]
#[requires(x != nil)]
#[modifies(set![x])]
unsafe fn nothing_more_is_broken(x: *mut Node, y: *mut Node) {
    unsafe { tolerates(x, y) };
}

#[fwyb]
#[requires(x != nil && y != nil && x != y)]
#[modifies(set![x, y])]
unsafe fn bad_callee_mends(x: *mut Node, y: *mut Node) {
    unsafe {
        (*y).weight = 10;
        tolerates(x, y);
    }
}

#[fwyb]
#[requires(x != nil && broken(size).is_subset(x.nodes))]
#[ensures(result < 10)]
unsafe fn bad_assumes_a_tolerated_node(x: *mut Node) -> u8 {
    unsafe { (*x).weight }
}

#[fwyb]
#[requires(x != nil && !broken(size).contains(x))]
#[ensures(result < 10)]
unsafe fn knows_one_node(x: *mut Node) -> u8 {
    unsafe { (*x).weight }
}

#[fwyb]
#[requires(broken().contains(x))]
unsafe fn bad_bound_from_below(x: *mut Node) {}

#[fwyb]
#[requires(x != nil && broken().is_subset(set![x]) && lc(x, except = [small]))]
#[modifies(set![x])]
#[ensures(broken().is_empty())]
unsafe fn mends(x: *mut Node) {
    unsafe { (*x).weight = 0 };
}

#[fwyb]
#[requires(x != nil && broken().is_subset(set![x]) && lc(x, except = [small, sorted]))]
#[modifies(set![x])]
#[ensures(broken().is_empty())]
unsafe fn bad_mends_one_of_two(x: *mut Node) {
    unsafe { (*x).weight = 0 };
}

#[fwyb]
#[requires(x != nil)]
#[modifies(set![x])]
unsafe fn leaves_a_clause_open(x: *mut Node) {
    unsafe { (*x).weight = 10 };
    fix!(x, except = [small]);
    unsafe { (*x).weight = 9 };
    assert_lc!(x);
}

#[fwyb]
#[requires(x != nil)]
#[modifies(set![x])]
unsafe fn bad_asserts_a_false_clause(x: *mut Node) {
    unsafe { (*x).weight = 10 };
    assert_lc!(x); //~ IDS02 "`small`"
    unsafe { (*x).weight = 9 };
}

#[fwyb]
#[requires(x.next != nil && x.prev == nil)]
#[modifies(set![x, x.next])]
#[ensures(old(x.next).prev == nil)]
unsafe fn cuts(x: *mut Node) {
    unsafe { (*x).next = ptr::null_mut() };
    fix!(x);
}

#[fwyb]
#[requires(x.next != nil && x.prev == nil)]
#[modifies(set![x])]
unsafe fn bad_upkeep_is_a_write(x: *mut Node) {
    unsafe { (*x).next = ptr::null_mut() }; //~ IDS07 "`prev`"
    fix!(x);
}

#[fwyb]
#[requires(x.next == nil && x.prev == nil && y != nil && x != y && x.key <= y.key)]
#[modifies(set![x, y])]
unsafe fn bad_shares_a_node(x: *mut Node, y: *mut Node) {
    unsafe { (*x).next = y };
    ghost! { x.nodes = set![x] | y.nodes; }
}

#[fwyb]
#[requires(x.next == nil && x.prev == nil)]
#[modifies(set![x])]
unsafe fn bad_double_free(x: *mut Node) {
    unsafe {
        drop(Box::from_raw(x));
        drop(Box::from_raw(x)); //~ IDS08
    }
}

#[fwyb]
#[requires(x.next == nil && x.prev == nil)]
#[modifies(set![x])]
unsafe fn bad_returns_a_dangling_pointer(x: *mut Node) -> *mut Node {
    drop(unsafe { Box::from_raw(x) });
    x
}

#[fwyb]
#[requires(x.next == nil && x.prev == nil)]
#[modifies(set![x])]
#[ensures(x.mark == x.mark)]
unsafe fn bad_clause_reads_a_dead_node(x: *mut Node) {
    drop(unsafe { Box::from_raw(x) });
}

#[fwyb]
#[ensures(x.key == x.key)] //~ IDS03 "a real field of `nil`"
unsafe fn bad_clause_reads_nil(x: *mut Node) {}

#[fwyb]
#[ensures(x == nil ==> x.mark == 0 && x.prev == nil && x.nodes.is_empty())]
unsafe fn ghost_fields_of_nil_are_zero(x: *mut Node) {
    assert_lc!(x, x.prev);
}

#[fwyb]
unsafe fn bad_ghost_write_to_nil(x: *mut Node) {
    ghost! { x.mark = 1; } //~ IDS08
}

#[fwyb]
#[requires(live(x.nodes))]
#[modifies(x.nodes)]
#[ensures(x.nodes.all(|n| n.mark == old(n.next.mark) + 1))]
#[ensures(!x.nodes.contains(y) ==> y.mark == old(y.mark))]
unsafe fn each_node_sees_the_state_before(x: *mut Node, y: *mut Node) {
    ghost! { for n in x.nodes { n.mark = n.next.mark + 1; } }
}

#[fwyb]
#[requires(live(x.nodes))]
#[modifies(x.nodes)]
#[ensures(x.nodes.all(|n| n.mark == n.next.mark + 1))]
unsafe fn bad_update_is_sequential(x: *mut Node) {
    ghost! { for n in x.nodes { n.mark = n.next.mark + 1; } }
}

#[fwyb]
#[requires(live(x.nodes))]
#[modifies(set![x])]
unsafe fn bad_update_exceeds_modifies(x: *mut Node) {
    ghost! { for n in x.nodes { n.mark = 1; } } //~ IDS07
}

#[fwyb]
#[requires(live(x.nodes))]
#[modifies(set![x])]
unsafe fn update_of_a_filtered_set(x: *mut Node) {
    ghost! { for n in x.nodes.filter(|n| n == x) { n.mark = 1; } }
}

#[fwyb]
#[requires(live(x.nodes))]
#[modifies(x.nodes)]
unsafe fn bad_update_breaks_nodes(x: *mut Node) {
    ghost! { for n in x.nodes { n.nodes = set![]; } }
}

#[fwyb]
#[requires(x != nil)]
#[modifies(set![x])]
#[ensures(x.weight == old(x.weight))]
unsafe fn bad_loop_forgets_its_writes(x: *mut Node, n: u8) {
    for _ in 0..n {
        unsafe { (*x).weight = 1 };
    }
}

#[fwyb]
#[requires(x != nil)]
#[modifies(set![x])]
unsafe fn bad_round_leaves_a_node_broken(x: *mut Node, n: u8) {
    for _ in 0..n {
        unsafe { (*x).weight = 10 };
    }
    unsafe { (*x).weight = 0 };
}

#[fwyb]
#[requires(x != nil)]
#[modifies(set![x])]
unsafe fn broken_throughout_a_loop(x: *mut Node, n: u8) {
    unsafe { (*x).weight = 11 };
    for _ in 0..n {
        unsafe { (*x).weight = 10 };
    }
    unsafe { (*x).weight = 0 };
}

#[fwyb]
#[requires(x.next == nil && x.prev == nil)]
#[modifies(set![x])]
unsafe fn bad_frees_in_each_round(x: *mut Node, n: u8) {
    for _ in 0..n {
        drop(unsafe { Box::from_raw(x) }); //~ IDS08
    }
}

#[fwyb(trusted)]
#[modifies(set![x])]
unsafe fn mystery(x: *mut Node) {}

#[fwyb]
#[requires(x != nil)]
#[modifies(set![x])]
unsafe fn bad_trusted_code_may_free(x: *mut Node) -> i32 {
    unsafe {
        mystery(x);
        (*x).key //~ IDS08
    }
}

#[fwyb(trusted)]
#[ensures(result > 0 && result < 0)]
fn bad_trusted_contradiction() -> i32 {
    0
}

#[intrinsic]
#[lc(impossible: self.next != nil && self.key < self.next.key && self.key > self.next.key)]
pub struct BadCondition {
    key: i32,
    next: *mut BadCondition,
}

#[intrinsic]
#[lc(bounded: self.target != nil ==> self.target.level <= self.level)]
pub struct Watcher {
    level: i32,
    target: *mut Watched,
}

#[intrinsic]
#[lc(natural: self.level >= 0)]
pub struct Watched {
    level: i32,
}

#[fwyb]
#[requires(x != nil)]
#[modifies(set![x])]
unsafe fn lowers_another_type(x: *mut Watched) {
    unsafe { (*x).level = 0 };
}

#[fwyb]
#[requires(x != nil)]
#[modifies(set![x])]
unsafe fn bad_breaks_another_type(x: *mut Watched) {
    unsafe { (*x).level = 5 };
}

#[intrinsic]
#[lc(alone: self.next == nil)]
pub struct Generic<T> {
    value: T,
    next: *mut Generic<T>,
}

#[fwyb]
#[requires(a != nil && b != nil)]
#[modifies(set![a])]
#[ensures(unchanged(b))]
unsafe fn never_two_types_that_may_be_one<A, B>(a: *mut Generic<A>, b: *mut Generic<B>, value: A) {
    unsafe { (*a).value = value };
}

#[intrinsic]
#[lc(counted: self.count >= 1)]
pub struct Counted {
    next: *mut Counted,
    #[ghost(= 1 + self.next.count)]
    count: Int,
}

#[fwyb]
unsafe fn bad_plain_clause_lacks_its_fix(next: *mut Counted) -> *mut Counted {
    fix!(nil);
    let node = Box::into_raw(Box::new(Counted { next })); //~ IDS01 "recompute"
    node
}
