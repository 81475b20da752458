//! A sorted list whose nodes know the least and the greatest key from there on.
//!
//! With those two numbers, "every key of one list is at most every key of the other" is a single
//! comparison.

use ids_runtime::prelude::*;
use std::marker::PhantomData;
use std::{mem, ptr};

#[intrinsic]
#[lc(acyclic: !self.next.nodes.contains(self))]
#[lc(sorted: self.next != nil ==> self.key <= self.next.min)]
#[lc(bounded: self.keys.all(|k| self.min <= k && k <= self.max))]
#[lc(attained: self.keys.contains(self.max))]
struct Node {
    key: i64,
    next: *mut Node,
    /// A node has one `prev`, so no two lists share a tail.
    #[ghost(inverse(next))]
    prev: Ptr<Node>,
    #[ghost(= self.key)]
    min: i64,
    #[ghost(= if self.next == nil { self.key } else { self.next.max })]
    max: i64,
    #[ghost(= seq![self.key] + self.next.items)]
    items: Seq<i64>,
    #[ghost(= set![self.key] | self.next.keys)]
    keys: Set<i64>,
    #[ghost(= set![self] | self.next.nodes)]
    nodes: Set<Ptr<Node>>,
}

/// A multiset of keys in ascending order that grows at its ends.
#[intrinsic]
#[owns(self.head.nodes)]
#[invariant(first: self.head.prev == nil)]
pub struct MinMaxList {
    head: *mut Node,
    #[ghost(= self.head.items)]
    items: Seq<i64>,
    #[ghost(= self.head.keys)]
    keys: Set<i64>,
    #[ghost(= self.head.nodes)]
    nodes: Set<Ptr<Node>>,
}

#[fwyb]
impl MinMaxList {
    /// The empty list.
    #[ensures(result.keys.is_empty())]
    #[ensures(result.items.is_empty())]
    pub fn new() -> Self {
        MinMaxList { head: ptr::null_mut() }
    }

    /// The least key.
    #[ensures(result == if self.keys.is_empty() { None } else { Some(self.head.min) })]
    pub fn first(&self) -> Option<i64> {
        if self.head.is_null() { None } else { Some(unsafe { (*self.head).key }) }
    }

    /// The greatest key.
    #[ensures(result == if self.keys.is_empty() { None } else { Some(self.head.max) })]
    pub fn last(&self) -> Option<i64> {
        if self.head.is_null() { None } else { Some(unsafe { (*find_last(self.head)).key }) }
    }

    /// Makes `key` the first key, unless that would spoil the order. Returns whether it did.
    #[ensures(result == old(self.keys.is_empty() || key <= self.head.min))]
    #[ensures(self.keys == if result { old(self.keys) | set![key] } else { old(self.keys) })]
    #[ensures(result ==> self.head.key == key && self.head.next == old(self.head))]
    #[ensures(!result ==> unchanged(self))]
    #[ensures(result ==> self.items == seq![key] + old(self.items))]
    pub fn try_push_front(&mut self, key: i64) -> bool {
        if !self.head.is_null() && key > unsafe { (*self.head).key } {
            return false;
        }
        self.head = Box::into_raw(Box::new(Node { key, next: self.head }));
        true
    }

    /// Moves all of `other` to the end, unless that would spoil the order. Returns whether it did.
    #[ensures(result == old(
        self.keys.is_empty() || other.keys.is_empty() || self.head.max <= other.head.min))]
    #[ensures(result ==> self.keys == old(self.keys) | old(other.keys) && other.keys.is_empty())]
    #[ensures(result ==> self.nodes == old(self.nodes) | old(other.nodes))]
    #[ensures(result ==> old(self.nodes).all(|n|
        live(n) ==> n.next == old(if n.next == nil { other.head } else { n.next })))]
    #[ensures(!result ==> unchanged(self) && unchanged(other))]
    #[ensures(result ==> self.items == old(self.items + other.items))]
    pub fn try_append(&mut self, other: &mut Self) -> bool {
        match (self.last(), other.first()) {
            (_, None) => {}
            (None, _) => mem::swap(self, other),
            (Some(max), Some(min)) => {
                if max > min {
                    return false;
                }
                unsafe { concatenate(self.head, other.head) };
                other.head = ptr::null_mut();
            }
        }
        true
    }
}

#[fwyb]
impl MinMaxList {
    /// The keys, least first.
    #[ensures(result.at == self.head)]
    pub fn iter(&self) -> Iter<'_> {
        Iter { at: self.head, marker: PhantomData }
    }
}

/// The keys of a [`MinMaxList`].
#[intrinsic]
#[invariant(inside: self.at.nodes.is_subset(self.list.nodes))]
pub struct Iter<'a> {
    at: *mut Node,
    marker: PhantomData<&'a Node>,
    #[ghost]
    list: &'a MinMaxList,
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

impl Default for MinMaxList {
    fn default() -> Self {
        Self::new()
    }
}

impl Drop for MinMaxList {
    #[fwyb]
    #[ensures(freed(old(self.head.nodes)))]
    fn drop(&mut self) {
        let mut cur = self.head;
        while !cur.is_null() {
            cur = unsafe { Box::from_raw(cur) }.next;
        }
    }
}

/// The last node, which holds the greatest key.
#[fwyb]
#[requires(x != nil)]
#[ensures(x.nodes.contains(result) && result.next == nil)]
#[ensures(result.key == x.max)]
unsafe fn find_last(x: *mut Node) -> *mut Node {
    let mut cur = x;
    unsafe {
        #[invariant(cur != nil && cur.nodes.is_subset(x.nodes))]
        #[invariant(cur.max == x.max)]
        #[decreases(cur.nodes)]
        while !(*cur).next.is_null() {
            cur = (*cur).next;
        }
    }
    cur
}

/// Links `b` to the end of `a`. The node before `a` is left broken, for the caller to `fix!`.
#[fwyb]
#[requires(a != nil && b != nil)]
#[requires(a.max <= b.min)]
#[requires(a.nodes.is_disjoint(b.nodes))]
#[requires(b.prev == nil)]
#[modifies(a.nodes | set![b])]
#[ensures(a.min == old(a.min) && a.max == old(b.max))]
#[ensures(a.keys == old(a.keys) | old(b.keys))]
#[ensures(a.nodes == old(a.nodes) | old(b.nodes))]
#[ensures(old(a.nodes).all(|n| n.next == if old(n.next) == nil { b } else { old(n.next) }))]
#[ensures(a.prev == old(a.prev))]
#[ensures(broken().is_subset(set![a.prev]))]
#[ensures(a.items == old(a.items + b.items))]
unsafe fn concatenate(a: *mut Node, b: *mut Node) {
    unsafe {
        if (*a).next.is_null() {
            (*a).next = b;
        } else {
            concatenate((*a).next, b);
        }
    }
    fix!(a);
}

#[cfg(test)]
mod tests;
