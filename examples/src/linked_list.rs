//! A singly linked list: acyclic, unshared, with its keys as a ghost sequence and as a set.
//!
//! A node's `len` is its distance from the end, which is how contracts speak of positions. A
//! function that is handed the middle of a list changes what the node before it summarises: that
//! node is left broken, for the caller to relink.

use ids_runtime::prelude::*;
use std::marker::PhantomData;
use std::{mem, ptr};

#[intrinsic]
#[lc(acyclic: !self.next.nodes.contains(self))]
#[lc(counted: self.len >= 1)]
struct Node {
    key: i64,
    next: *mut Node,
    /// A node has one `prev`, so no two lists share a tail.
    #[ghost(inverse(next))]
    prev: Ptr<Node>,
    #[ghost(= 1 + self.next.len)]
    len: Int,
    #[ghost(= if self.next == nil { self.key } else { self.next.last_key })]
    last_key: i64,
    #[ghost(= seq![self.key] + self.next.items)]
    items: Seq<i64>,
    #[ghost(= set![self.key] | self.next.keys)]
    keys: Set<i64>,
    #[ghost(= set![self] | self.next.nodes)]
    nodes: Set<Ptr<Node>>,
}

spec! {
    /// A node leads to the one that it led to, at most by way of a new one.
    fn keeps_next(n: Ptr<Node>) -> bool {
        n.next == old(n.next) || n.next != nil && fresh(n.next) && n.next.next == old(n.next)
    }

    /// A node has its key, and leads to one that was somewhere after it, or to none. If all the
    /// nodes of a list do, its keys are a subsequence of the old ones.
    fn stays_in_order(n: Ptr<Node>) -> bool {
        n.key == old(n.key) && (n.next == nil || old(n.nodes).contains(n.next))
    }

    fn same_ends(a: Ptr<Node>, b: Ptr<Node>) -> bool { a.key == b.key && a.last_key == b.last_key }
}

/// A sequence of keys.
#[intrinsic]
#[owns(self.head.nodes)]
#[invariant(first: self.head.prev == nil)]
pub struct LinkedList {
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
impl LinkedList {
    /// The empty list.
    #[ensures(result.keys.is_empty() && result.len == 0)]
    #[ensures(result.items.is_empty())]
    pub fn new() -> Self {
        LinkedList { head: ptr::null_mut() }
    }

    /// Whether `key` occurs.
    #[ensures(result == self.keys.contains(key))]
    pub fn contains(&self, key: i64) -> bool {
        unsafe { find(self.head, key) }
    }

    /// Makes `key` the first key.
    #[ensures(self.keys == old(self.keys) | set![key])]
    #[ensures(self.head.key == key && self.head.next == old(self.head))]
    #[ensures(self.nodes == old(self.nodes) | set![self.head])]
    #[ensures(self.items == seq![key] + old(self.items))]
    pub fn push_front(&mut self, key: i64) {
        self.head = unsafe { insert_front(self.head, key) };
    }

    /// Makes `key` the last key.
    #[ensures(self.keys == old(self.keys) | set![key])]
    #[ensures(self.len == old(self.len) + 1)]
    #[ensures(self.head.last_key == key)]
    #[ensures(old(self.nodes).is_subset(self.nodes))]
    #[ensures(old(self.nodes).all(|n| n.len == old(n.len) + 1))]
    #[ensures(self.items == old(self.items).push(key))]
    pub fn push_back(&mut self, key: i64) {
        self.head = unsafe { insert_back(self.head, key) };
    }

    /// Puts `key` after the first `index` keys, or last if there are fewer.
    #[ensures(self.keys == old(self.keys) | set![key])]
    #[ensures(self.len == old(self.len) + 1)]
    #[ensures(old(self.nodes).is_subset(self.nodes))]
    #[ensures((self.nodes - old(self.nodes)).all(|new|
        new.key == key && new.len == self.len - min(index, old(self.len))))]
    #[ensures(old(self.nodes).all(|n| live(n) ==> keeps_next(n)))]
    #[ensures(self.items == old(self.items.insert(min(index, self.items.len()), key)))]
    pub fn insert(&mut self, index: usize, key: i64) {
        self.head = unsafe { insert(self.head, index, key) };
    }

    /// Removes every occurrence of `key`.
    #[ensures(self.keys == old(self.keys) - set![key])]
    #[ensures(self.nodes == old(self.nodes.filter(|n| n.key != key)))]
    #[ensures(freed(old(self.nodes) - self.nodes))]
    #[ensures(self.nodes.all(|n| stays_in_order(n)))]
    pub fn remove_all(&mut self, key: i64) {
        self.head = unsafe { delete_all(self.head, key) };
    }

    /// Moves all of `other` to the end of this list.
    #[ensures(self.keys == old(self.keys) | old(other.keys))]
    #[ensures(self.len == old(self.len) + old(other.len))]
    #[ensures(self.nodes == old(self.nodes) | old(other.nodes))]
    #[ensures(old(self.nodes).all(|n| n.len == old(n.len) + old(other.len)))]
    #[ensures(old(other.nodes).all(|n| live(n) ==> n.next == old(n.next)))]
    #[ensures(other.keys.is_empty())]
    #[ensures(self.items == old(self.items + other.items) && other.items.is_empty())]
    pub fn append(&mut self, other: &mut Self) {
        let taken = mem::replace(&mut other.head, ptr::null_mut());
        self.head = unsafe { append(self.head, taken) };
    }

    /// Reverses the list in place.
    #[ensures(self.keys == old(self.keys))]
    #[ensures(self.len == old(self.len))]
    #[ensures(self.nodes == old(self.nodes))]
    #[ensures(self.nodes.all(|n| n.next == old(n.prev)))]
    #[ensures(self.items == old(self.items).rev())]
    pub fn reverse(&mut self) {
        self.head = unsafe { reverse(self.head) };
    }
}

#[fwyb]
impl LinkedList {
    /// The keys, from the front.
    #[ensures(result.at == self.head)]
    pub fn iter(&self) -> Iter<'_> {
        Iter { at: self.head, marker: PhantomData }
    }
}

/// The keys of a [`LinkedList`].
#[intrinsic]
#[invariant(inside: self.at.nodes.is_subset(self.list.nodes))]
pub struct Iter<'a> {
    at: *mut Node,
    marker: PhantomData<&'a Node>,
    #[ghost]
    list: &'a LinkedList,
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

impl Default for LinkedList {
    fn default() -> Self {
        Self::new()
    }
}

impl Clone for LinkedList {
    #[fwyb]
    #[ensures(result.keys == self.keys)]
    #[ensures(result.len == self.len)]
    #[ensures(self.head != nil ==> same_ends(result.head, self.head))]
    #[ensures(result.items == self.items)]
    fn clone(&self) -> Self {
        LinkedList { head: unsafe { copy_all(self.head) } }
    }
}

impl Drop for LinkedList {
    #[fwyb]
    #[ensures(freed(old(self.head.nodes)))]
    fn drop(&mut self) {
        let mut cur = self.head;
        while !cur.is_null() {
            cur = unsafe { Box::from_raw(cur) }.next;
        }
    }
}

/// Whether a node from `x` on holds `key`.
#[fwyb]
#[ensures(result == x.keys.contains(key))]
unsafe fn find(x: *mut Node, key: i64) -> bool {
    let mut cur = x;
    unsafe {
        #[invariant(cur.keys.contains(key) == x.keys.contains(key))]
        #[decreases(cur.nodes)]
        while !cur.is_null() && (*cur).key != key {
            cur = (*cur).next;
        }
    }
    !cur.is_null()
}

/// Returns a new node in front of `x`. Only the ghost `prev` of `x` is written.
#[fwyb]
#[modifies(set![x])]
#[ensures(result.key == key && result.next == x)]
#[ensures(result.keys == old(x.keys) | set![key])]
#[ensures(result.nodes == old(x.nodes) | set![result] && fresh(result))]
#[ensures(unchanged(x, except = [prev]))]
#[ensures(result.prev == nil)]
#[ensures(broken().is_subset(set![old(x.prev)]))]
#[ensures(result.items == seq![key] + old(x.items))]
unsafe fn insert_front(x: *mut Node, key: i64) -> *mut Node {
    Box::into_raw(Box::new(Node { key, next: x }))
}

/// Links a new node in after the last one, and returns the head.
#[fwyb]
#[modifies(x.nodes)]
#[ensures(result.keys == old(x.keys) | set![key])]
#[ensures(old(x.nodes).is_subset(result.nodes) && fresh(result.nodes - old(x.nodes)))]
#[ensures((result.nodes - old(x.nodes)).all(|new| new.next == nil))]
#[ensures(old(x.nodes).all(|n| n.len == old(n.len) + 1))]
#[ensures(result.last_key == key)]
#[ensures(result.len == old(x.len) + 1)]
#[ensures(x != nil ==> result == x)]
#[ensures(result.prev == old(x.prev))]
#[ensures(broken().is_subset(set![old(x.prev)]))]
#[ensures(result.items == old(x.items).push(key))]
unsafe fn insert_back(x: *mut Node, key: i64) -> *mut Node {
    unsafe {
        if x.is_null() {
            return insert_front(x, key);
        }
        (*x).next = insert_back((*x).next, key);
        x
    }
}

/// Links a new node in after the first `index` nodes, or last, and returns the head.
#[fwyb]
#[modifies(x.nodes)]
#[ensures(result.keys == old(x.keys) | set![key])]
#[ensures(old(x.nodes).is_subset(result.nodes) && fresh(result.nodes - old(x.nodes)))]
#[ensures((result.nodes - old(x.nodes)).all(|new|
    new.key == key && new.len == result.len - min(index, old(x.len))))]
#[ensures(if x == nil || index == 0 { fresh(result) && result.next == x } else { result == x })]
#[ensures(old(x.nodes).all(|n| live(n) ==> keeps_next(n)))]
#[ensures(result.len == old(x.len) + 1)]
#[ensures(result.prev == if result == x { old(x.prev) } else { nil })]
#[ensures(broken().is_subset(set![old(x.prev)]))]
#[ensures(result.items == old(x.items.insert(min(index, x.items.len()), key)))]
unsafe fn insert(x: *mut Node, index: usize, key: i64) -> *mut Node {
    unsafe {
        if x.is_null() || index == 0 {
            return insert_front(x, key);
        }
        (*x).next = insert((*x).next, index - 1, key);
        x
    }
}

/// Frees the nodes that hold `key`, and returns the head of the others.
#[fwyb]
#[modifies(x.nodes)]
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

/// Links `b` to the end of `a`, and returns the head.
#[fwyb]
#[requires(a.nodes.is_disjoint(b.nodes))]
#[requires(b.prev == nil)]
#[modifies(a.nodes | set![b])]
#[ensures(result == if a == nil { b } else { a })]
#[ensures(result.keys == old(a.keys) | old(b.keys))]
#[ensures(result.nodes == old(a.nodes) | old(b.nodes))]
#[ensures(result.len == old(a.len) + old(b.len))]
#[ensures(old(a.nodes).all(|n| n.len == old(n.len) + old(b.len)))]
#[ensures(unchanged(b, except = [prev]))]
#[ensures(result.prev == old(a.prev))]
#[ensures(broken().is_subset(set![old(a.prev)]))]
#[ensures(result.items == old(a.items + b.items))]
unsafe fn append(a: *mut Node, b: *mut Node) -> *mut Node {
    if a.is_null() {
        return b;
    }
    unsafe { (*a).next = append((*a).next, b) };
    a
}

/// Returns a copy in new nodes. There is no `modifies`, so the source is untouched.
#[fwyb]
#[ensures(result.keys == x.keys)]
#[ensures(result.len == x.len)]
#[ensures(x != nil ==> same_ends(result, x))]
#[ensures(fresh(result.nodes))]
#[ensures(result.prev == nil)]
#[ensures(result.items == x.items)]
unsafe fn copy_all(x: *mut Node) -> *mut Node {
    if x.is_null() {
        return x;
    }
    unsafe { insert_front(copy_all((*x).next), (*x).key) }
}

/// Moves the nodes one by one to the front of a second list, and returns its head.
#[fwyb]
#[requires(x.prev == nil)]
#[modifies(x.nodes)]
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

#[cfg(test)]
mod tests;
