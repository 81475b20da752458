//! A singly linked list whose nodes know whether the keys ascend or descend from there.
//!
//! Order is a pair of flags rather than a clause, so that [`reverse`] passes through well-formed
//! lists only. A function that is handed the middle of a list changes what the node before it
//! summarises: that node is left broken, for the caller to relink.

use ids_runtime::prelude::*;
use std::marker::PhantomData;
use std::{mem, ptr};

#[intrinsic]
#[lc(acyclic: !self.next.nodes.contains(self))]
#[lc(least: self.ascending ==> self.keys.all(|k| self.key <= k))]
struct Node {
    key: i64,
    next: *mut Node,
    /// A node has one `prev`, so no two lists share a tail.
    #[ghost(inverse(next))]
    prev: Ptr<Node>,
    #[ghost(= self.next == nil || self.key <= self.next.key && self.next.ascending)]
    ascending: bool,
    #[ghost(= self.next == nil || self.key >= self.next.key && self.next.descending)]
    descending: bool,
    #[ghost(= 1 + self.next.len)]
    len: Int,
    #[ghost(= seq![self.key] + self.next.items)]
    items: Seq<i64>,
    #[ghost(= set![self.key] | self.next.keys)]
    keys: Set<i64>,
    #[ghost(= set![self] | self.next.nodes)]
    nodes: Set<Ptr<Node>>,
}

spec! {
    fn ascends(x: Ptr<Node>) -> bool { x == nil || x.ascending }
    fn descends(x: Ptr<Node>) -> bool { x == nil || x.descending }

    /// A node has its key, and leads to one that was somewhere after it, or to none. If all the
    /// nodes of a list do, its keys are a subsequence of the old ones.
    fn stays_in_order(n: Ptr<Node>) -> bool {
        n.key == old(n.key) && (n.next == nil || old(n.nodes).contains(n.next))
    }
}

/// A multiset of keys in ascending order.
#[intrinsic]
#[owns(self.head.nodes)]
#[invariant(first: self.head.prev == nil)]
#[invariant(sorted: ascends(self.head))]
pub struct SortedList {
    head: *mut Node,
    #[ghost(= self.head.items)]
    items: Seq<i64>,
    #[ghost(= self.head.keys)]
    keys: Set<i64>,
    #[ghost(= self.head.len)]
    len: Int,
    #[ghost(= self.head.nodes)]
    nodes: Set<Ptr<Node>>,
}

#[fwyb]
impl SortedList {
    /// The empty list.
    #[ensures(result.keys.is_empty() && result.len == 0)]
    #[ensures(result.items.is_empty())]
    pub fn new() -> Self {
        SortedList { head: ptr::null_mut() }
    }

    /// Whether `key` occurs.
    #[ensures(result == self.keys.contains(key))]
    pub fn contains(&self, key: i64) -> bool {
        unsafe { find(self.head, key) }
    }

    /// Adds one occurrence of `key`, before any others.
    #[ensures(self.keys == old(self.keys) | set![key])]
    #[ensures(self.len == old(self.len) + 1)]
    #[ensures(old(self.nodes).is_subset(self.nodes))]
    #[ensures((self.nodes - old(self.nodes)).all(|new|
        new.key == key && (new == self.head || new.prev.key < key)))]
    #[ensures((self.nodes - old(self.nodes)).all(|new|
        self.items == old(self.items).insert(self.items.len() - new.items.len(), key)))]
    pub fn insert(&mut self, key: i64) {
        self.head = unsafe { insert(self.head, key) };
    }

    /// Removes every occurrence of `key`.
    #[ensures(self.keys == old(self.keys) - set![key])]
    #[ensures(self.nodes == old(self.nodes.filter(|n| n.key != key)))]
    #[ensures(freed(old(self.nodes) - self.nodes))]
    #[ensures(self.nodes.all(|n| stays_in_order(n)))]
    pub fn remove_all(&mut self, key: i64) {
        self.head = unsafe { delete_all(self.head, key) };
    }

    /// Moves all of `other` into this list, without allocating. Each node keeps its key, so the
    /// result is the one ascending sequence of them all.
    #[ensures(self.keys == old(self.keys) | old(other.keys))]
    #[ensures(self.len == old(self.len) + old(other.len))]
    #[ensures(self.nodes == old(self.nodes) | old(other.nodes))]
    #[ensures(self.nodes.all(|n| old(live(n)) && live(n) ==> n.key == old(n.key)))]
    #[ensures(other.keys.is_empty())]
    pub fn merge(&mut self, other: &mut Self) {
        let taken = mem::replace(&mut other.head, ptr::null_mut());
        self.head = unsafe { merge(self.head, taken) };
    }

    /// The same nodes in descending order.
    #[ensures(result.head.keys == old(self.keys))]
    #[ensures(result.head.len == old(self.len))]
    #[ensures(result.head.nodes == old(self.nodes))]
    #[ensures(result.head.nodes.all(|n| n.next == old(n.prev)))]
    #[ensures(result.head.items == old(self.items).rev())]
    pub fn reversed(mut self) -> ReversedList {
        let taken = mem::replace(&mut self.head, ptr::null_mut());
        ReversedList { head: unsafe { reverse(taken) } }
    }
}

#[fwyb]
impl SortedList {
    /// The keys, least first.
    #[ensures(result.at == self.head)]
    pub fn iter(&self) -> Iter<'_> {
        Iter { at: self.head, marker: PhantomData }
    }
}

/// The keys of a [`SortedList`].
#[intrinsic]
#[invariant(inside: self.at.nodes.is_subset(self.list.nodes))]
pub struct Iter<'a> {
    at: *mut Node,
    marker: PhantomData<&'a Node>,
    #[ghost]
    list: &'a SortedList,
}

#[fwyb]
impl Iterator for Iter<'_> {
    type Item = i64;

    #[ensures(result == old(if self.at == nil { None } else { Some(self.at.key) }))]
    #[ensures(self.at == old(if self.at == nil { nil } else { self.at.next }))]
    fn next(&mut self) -> Option<i64> {
        let node = unsafe { self.at.as_ref() }?;
        self.at = node.next;
        Some(node.key)
    }
}

impl Default for SortedList {
    fn default() -> Self {
        Self::new()
    }
}

impl Drop for SortedList {
    #[fwyb]
    #[ensures(freed(old(self.head.nodes)))]
    fn drop(&mut self) {
        unsafe { Node::free_list(self.head) }
    }
}

/// A multiset of keys in descending order, made by [`SortedList::reversed`].
#[intrinsic]
#[owns(self.head.nodes)]
#[invariant(first: self.head.prev == nil)]
#[invariant(sorted: descends(self.head))]
pub struct ReversedList {
    head: *mut Node,
}

#[fwyb]
impl ReversedList {
    /// The keys, greatest first.
    #[ensures(result.at == self.head)]
    pub fn iter(&self) -> ReversedIter<'_> {
        ReversedIter { at: self.head, marker: PhantomData }
    }
}

/// The keys of a [`ReversedList`].
#[intrinsic]
#[invariant(inside: self.at.nodes.is_subset(self.list.head.nodes))]
pub struct ReversedIter<'a> {
    at: *mut Node,
    marker: PhantomData<&'a Node>,
    #[ghost]
    list: &'a ReversedList,
}

#[fwyb]
impl Iterator for ReversedIter<'_> {
    type Item = i64;

    #[ensures(result == old(if self.at == nil { None } else { Some(self.at.key) }))]
    #[ensures(self.at == old(if self.at == nil { nil } else { self.at.next }))]
    fn next(&mut self) -> Option<i64> {
        let node = unsafe { self.at.as_ref() }?;
        self.at = node.next;
        Some(node.key)
    }
}

impl Drop for ReversedList {
    #[fwyb]
    #[ensures(freed(old(self.head.nodes)))]
    fn drop(&mut self) {
        unsafe { Node::free_list(self.head) }
    }
}

/// Stops at the first key that is not too small: by `least`, none after it is smaller.
#[fwyb]
#[requires(ascends(x))]
#[ensures(result == x.keys.contains(key))]
unsafe fn find(x: *mut Node, key: i64) -> bool {
    let mut cur = x;
    unsafe {
        #[invariant(ascends(cur))]
        #[invariant(cur.keys.contains(key) == x.keys.contains(key))]
        #[decreases(cur.nodes)]
        while !cur.is_null() && (*cur).key < key {
            cur = (*cur).next;
        }
        !cur.is_null() && (*cur).key == key
    }
}

/// Links a new node in before the first key that is not smaller, and returns the head.
#[fwyb]
#[requires(ascends(x))]
#[modifies(x.nodes)]
#[ensures(result.ascending)]
#[ensures(result.keys == old(x.keys) | set![key])]
#[ensures(old(x.nodes).is_subset(result.nodes) && fresh(result.nodes - old(x.nodes)))]
#[ensures((result.nodes - old(x.nodes)).all(|new| new.key == key))]
#[ensures((result.nodes - old(x.nodes)).all(|new| new == result || new.prev.key < key))]
#[ensures(result.len == old(x.len) + 1)]
#[ensures(result.prev == if result == x { old(x.prev) } else { nil })]
#[ensures(broken().is_subset(set![old(x.prev)]))]
#[ensures((result.nodes - old(x.nodes)).all(|new|
    result.items == old(x.items).insert(result.items.len() - new.items.len(), key)))]
unsafe fn insert(x: *mut Node, key: i64) -> *mut Node {
    unsafe {
        if x.is_null() || key <= (*x).key {
            let node = Box::into_raw(Box::new(Node { key, next: x }));
            return node;
        }
        (*x).next = insert((*x).next, key);
        x
    }
}

/// Frees the nodes that hold `key`, and returns the head of the others.
#[fwyb]
#[requires(ascends(x))]
#[modifies(x.nodes)]
#[ensures(ascends(result))]
#[ensures(result.keys == old(x.keys) - set![key])]
#[ensures(result.nodes == old(x.nodes.filter(|n| n.key != key)))]
#[ensures(result.nodes.all(|n| stays_in_order(n)))]
#[ensures(freed(old(x.nodes) - result.nodes))]
#[ensures(result.prev == if result == x { old(x.prev) } else { nil })]
#[ensures(broken().is_subset(set![old(x.prev)]))]
unsafe fn delete_all(x: *mut Node, key: i64) -> *mut Node {
    if x.is_null() {
        return x;
    }
    unsafe {
        let rest = delete_all((*x).next, key);
        if (*x).key == key {
            drop(Box::from_raw(x));
            return rest;
        }
        (*x).next = rest;
        x
    }
}

/// Interleaves two ascending lists in place, and returns the head.
#[fwyb]
#[requires(ascends(a) && ascends(b))]
#[requires(a.nodes.is_disjoint(b.nodes))]
#[requires(a.prev == nil && b.prev == nil)]
#[modifies(a.nodes | b.nodes)]
#[ensures(ascends(result))]
#[ensures(result.keys == old(a.keys) | old(b.keys))]
#[ensures(result.nodes == old(a.nodes) | old(b.nodes))]
#[ensures(result.nodes.all(|n| old(live(n)) && live(n) ==> n.key == old(n.key)))]
#[ensures(result.len == old(a.len) + old(b.len))]
#[ensures(result.prev == nil)]
unsafe fn merge(a: *mut Node, b: *mut Node) -> *mut Node {
    if a.is_null() {
        return b;
    }
    if b.is_null() {
        return a;
    }
    unsafe {
        let (first, other) = if (*a).key <= (*b).key { (a, b) } else { (b, a) };
        // Cutting `first` off makes the rest a whole list, which no outside node points into.
        let rest = (*first).next;
        (*first).next = ptr::null_mut();
        (*first).next = merge(rest, other);
        first
    }
}

/// Moves the nodes one by one to the front of a second list, and returns its head.
#[fwyb]
#[requires(ascends(x))]
#[requires(x.prev == nil)]
#[modifies(x.nodes)]
#[ensures(descends(result))]
#[ensures(result.keys == old(x.keys))]
#[ensures(result.nodes == old(x.nodes))]
#[ensures(result.len == old(x.len))]
#[ensures(result.nodes.all(|n| n.next == old(n.prev)))]
#[ensures(result.prev == nil)]
#[ensures(result.items == old(x.items).rev())]
unsafe fn reverse(x: *mut Node) -> *mut Node {
    let mut done: *mut Node = ptr::null_mut();
    let mut rest = x;
    #[invariant(done.prev == nil && rest.prev == nil)]
    #[invariant(descends(done) && ascends(rest))]
    #[invariant(done != nil && rest != nil ==> done.key <= rest.key)]
    #[invariant(done.items.rev() + rest.items == old(x.items))]
    #[invariant(done.keys | rest.keys == old(x.keys))]
    #[invariant(done.nodes | rest.nodes == old(x.nodes))]
    #[invariant(done.nodes.is_disjoint(rest.nodes))]
    #[invariant(done.len + rest.len == old(x.len))]
    #[invariant(done.nodes.all(|n| n.next == old(n.prev)))]
    #[invariant(rest.nodes.all(|n| live(n) ==> n.next == old(n.next)))]
    #[invariant(rest != nil ==> done == old(rest.prev))]
    #[decreases(rest.nodes)]
    while !rest.is_null() {
        let node = rest;
        unsafe {
            rest = (*node).next;
            (*node).next = done;
        }
        done = node;
    }
    done
}

impl Node {
    #[fwyb]
    #[requires(head.prev == nil)]
    #[modifies(head.nodes)]
    #[ensures(freed(old(head.nodes)))]
    unsafe fn free_list(head: *mut Node) {
        let mut cur = head;
        #[invariant(cur.prev == nil)]
        #[invariant(cur.nodes.is_subset(old(head.nodes)))]
        #[invariant(freed(old(head.nodes) - cur.nodes))]
        while !cur.is_null() {
            cur = unsafe { Box::from_raw(cur) }.next;
        }
    }
}

#[cfg(test)]
mod tests;
