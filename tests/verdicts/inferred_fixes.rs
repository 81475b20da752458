//! Defined fields that are recomputed without `fix!`, and wrong twins that this does not excuse.

use std::ptr::null_mut;

use ids_runtime::prelude::*;

#[intrinsic]
#[lc(positive: self.len > 0)]
pub struct Node {
    key: u8,
    next: *mut Node,
    #[ghost(inverse(next))]
    prev: Ptr<Node>,
    #[ghost(= 1 + self.next.len)]
    len: Int,
    #[ghost(= set![self.key] | self.next.keys)]
    keys: Set<u8>,
}

#[fwyb]
#[requires(rest.prev == nil)]
#[modifies(set![rest])]
#[ensures(result.len == old(rest.len) + 1 && result.prev == nil && fresh(result))]
unsafe fn cons(key: u8, rest: *mut Node) -> *mut Node {
    Box::into_raw(Box::new(Node { key, next: rest }))
}

#[fwyb]
#[requires(rest.prev == nil)]
#[modifies(set![rest])]
#[ensures(result.len == old(rest.len) + 2)] //~ IDS03
unsafe fn bad_cons(key: u8, rest: *mut Node) -> *mut Node {
    Box::into_raw(Box::new(Node { key, next: rest }))
}

/// The nodes are written in the order parent, grandparent, child.
#[fwyb]
#[ensures(result.len == 3 && result.keys == set![1, 2, 3])]
unsafe fn three_in_any_order() -> *mut Node {
    let middle = Box::into_raw(Box::new(Node { key: 2, next: null_mut() }));
    let first = Box::into_raw(Box::new(Node { key: 1, next: middle }));
    let last = Box::into_raw(Box::new(Node { key: 3, next: null_mut() }));
    unsafe { (*middle).next = last };
    first
}

#[fwyb]
#[ensures(result.len == 2)]
unsafe fn before_a_call() -> *mut Node {
    let last = Box::into_raw(Box::new(Node { key: 1, next: null_mut() }));
    unsafe { cons(0, last) }
}

#[fwyb]
#[ensures(result.len == count + 1)]
unsafe fn before_a_loop_and_in_it(count: u8) -> *mut Node {
    let mut head = Box::into_raw(Box::new(Node { key: 0, next: null_mut() }));
    #[invariant(head.len == key + 1 && head.prev == nil && fresh(head))]
    for key in 0..count {
        head = Box::into_raw(Box::new(Node { key, next: head }));
    }
    head
}

/// No value of `len` fits a cycle.
#[fwyb]
unsafe fn bad_cycle() -> *mut Node {
    let node = Box::into_raw(Box::new(Node { key: 0, next: null_mut() }));
    unsafe { (*node).next = node };
    node
}

#[fwyb]
#[requires(x != nil && x.prev == nil)]
#[modifies(set![x])]
unsafe fn rekey_first(x: *mut Node, key: u8) {
    unsafe { (*x).key = key };
}

/// The node before `x` is not written, and is outside `modifies`.
#[fwyb]
#[requires(x != nil)]
#[modifies(set![x])]
unsafe fn bad_rekey_any(x: *mut Node, key: u8) {
    unsafe { (*x).key = key };
}

/// A caller allows for the fields that its callee recomputes.
#[fwyb]
#[requires(x != nil && x.prev == nil)]
#[modifies(set![x])]
#[ensures(x.keys == old(x.keys))] //~ IDS03
unsafe fn bad_relies_on_old_keys(x: *mut Node) {
    unsafe { rekey_first(x, 7) };
}

#[fwyb]
#[requires(x != nil)]
#[modifies(set![x])]
#[ensures(broken().is_subset(set![x]))]
unsafe fn leaves_broken(x: *mut Node, key: u8) {
    unsafe { (*x).key = key };
}

/// That callee verifies as it is, so it writes no ghost field.
#[fwyb]
#[requires(x != nil)]
#[modifies(set![x])]
#[ensures(x.keys == old(x.keys) && broken().is_subset(set![x]))]
unsafe fn relies_on_old_keys(x: *mut Node) {
    unsafe { leaves_broken(x, 7) };
}

/// A function with a `fix!` gets no others.
#[fwyb]
unsafe fn bad_fixes_one_of_two() -> *mut Node {
    let last = Box::into_raw(Box::new(Node { key: 1, next: null_mut() }));
    fix!(last);
    Box::into_raw(Box::new(Node { key: 0, next: last })) //~ IDS01
}
