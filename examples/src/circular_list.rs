//! A doubly linked ring through a scaffold node, which holds no key and is never removed.
//!
//! Every node knows its scaffold and its distance from it in both directions, so there is no ring
//! without a scaffold. `keys` and `nodes` gather what lies from a node up to the scaffold; the
//! scaffold's own are those of the whole ring. A change at one end shifts a distance in every
//! node, which is one pointwise `for`. The other distance stays, which is how the contracts say
//! that the nodes keep their order.

use ids_runtime::prelude::*;
use std::ptr;

#[intrinsic]
#[lc(forward: self.next != nil && self.next.prev == self)]
#[lc(backward: self.prev != nil && self.prev.next == self)]
#[lc(one_ring: self.next.scaffold == self.scaffold)]
#[lc(anchored: self.scaffold.scaffold == self.scaffold && self.scaffold.nodes.contains(self))]
#[lc(members: is_scaffold(self) ==> self.nodes.all(|n| n.scaffold == self))]
#[lc(no_repeat: !nodes_after(self).contains(self))]
#[lc(counted: is_scaffold(self) || self.from_start >= 1)]
struct Node {
    key: i64,
    prev: *mut Node,
    next: *mut Node,
    #[ghost]
    scaffold: Ptr<Node>,
    #[ghost(= if is_scaffold(self) { 0 } else { 1 + self.prev.from_start })]
    from_start: Int,
    #[ghost(= if is_scaffold(self) { 0 } else { 1 + self.next.to_end })]
    to_end: Int,
    #[ghost(= if is_scaffold(self) { items_after(self) } else { seq![self.key] + items_after(self) })]
    items: Seq<i64>,
    #[ghost(= keys_from(self))]
    keys: Set<i64>,
    #[ghost(= set![self] | nodes_after(self))]
    nodes: Set<Ptr<Node>>,
}

spec! {
    fn is_scaffold(x: Ptr<Node>) -> bool { x.scaffold == x }
    fn nodes_after(x: Ptr<Node>) -> Set<Ptr<Node>> {
        if x.next == x.scaffold { set![] } else { x.next.nodes }
    }
    fn items_after(x: Ptr<Node>) -> Seq<i64> {
        if x.next == x.scaffold { seq![] } else { x.next.items }
    }
    fn keys_after(x: Ptr<Node>) -> Set<i64> {
        if x.next == x.scaffold { set![] } else { x.next.keys }
    }
    fn keys_from(x: Ptr<Node>) -> Set<i64> {
        if is_scaffold(x) { keys_after(x) } else { set![x.key] | keys_after(x) }
    }
}

/// A double-ended queue of keys.
#[intrinsic]
#[owns(self.ring.nodes)]
#[invariant(scaffold: self.ring != nil && is_scaffold(self.ring))]
pub struct CircularList {
    ring: *mut Node,
    #[ghost(= self.ring.items)]
    items: Seq<i64>,
    #[ghost(= self.ring.keys)]
    keys: Set<i64>,
}

#[fwyb]
impl CircularList {
    /// The empty list: a scaffold that is linked to itself.
    #[ensures(result.keys.is_empty())]
    #[ensures(result.items.is_empty())]
    pub fn new() -> Self {
        let nowhere = ptr::null_mut();
        let ring = Box::into_raw(Box::new(Node { key: 0, prev: nowhere, next: nowhere }));
        unsafe {
            (*ring).prev = ring;
            (*ring).next = ring;
        }
        ghost! { ring.scaffold = ring; }
        CircularList { ring }
    }

    /// Whether there are no keys.
    #[ensures(result == self.keys.is_empty())]
    pub fn is_empty(&self) -> bool {
        unsafe { (*self.ring).next == self.ring }
    }

    /// Makes `key` the first key.
    #[ensures(self.keys == old(self.keys) | set![key])]
    #[ensures(self.ring.next.key == key && self.ring.next.next == old(self.ring.next))]
    #[ensures(self.ring.nodes == old(self.ring.nodes) | set![self.ring.next])]
    #[ensures(self.ring == old(self.ring))]
    #[ensures(old(self.ring.nodes).all(|n| n.to_end == old(n.to_end)))]
    #[ensures(self.items == seq![key] + old(self.items))]
    pub fn push_front(&mut self, key: i64) {
        unsafe { insert_front(self.ring, key) }
    }

    /// Makes `key` the last key.
    #[ensures(self.keys == old(self.keys) | set![key])]
    #[ensures(self.ring.prev.key == key && self.ring.prev.prev == old(self.ring.prev))]
    #[ensures(self.ring.nodes == old(self.ring.nodes) | set![self.ring.prev])]
    #[ensures(self.ring == old(self.ring))]
    #[ensures(old(self.ring.nodes).all(|n| n.from_start == old(n.from_start)))]
    #[ensures(self.items == old(self.items).push(key))]
    pub fn push_back(&mut self, key: i64) {
        unsafe { insert_back(self.ring, key) }
    }

    /// Removes the first key.
    #[ensures(result == old(if self.keys.is_empty() { None } else { Some(self.ring.next.key) }))]
    #[ensures(self.keys == old(keys_after(self.ring.next)))]
    #[ensures(self.ring.next == old(self.ring.next.next))]
    #[ensures(self.ring.nodes == old(self.ring.nodes - set![self.ring.next]) | set![self.ring])]
    #[ensures(self.ring == old(self.ring))]
    #[ensures(self.ring.nodes.all(|n| n.to_end == old(n.to_end)))]
    #[ensures(self.items == old(self.items).skip(1))]
    pub fn pop_front(&mut self) -> Option<i64> {
        if self.is_empty() { None } else { Some(unsafe { delete_front(self.ring) }) }
    }

    /// Removes the last key.
    #[ensures(result == old(if self.keys.is_empty() { None } else { Some(self.ring.prev.key) }))]
    #[ensures(old(self.keys) == match result {
        Some(key) => self.keys | set![key],
        None => self.keys,
    })]
    #[ensures(self.ring.prev == old(self.ring.prev.prev))]
    #[ensures(self.ring.nodes == old(self.ring.nodes - set![self.ring.prev]) | set![self.ring])]
    #[ensures(self.ring == old(self.ring))]
    #[ensures(self.ring.nodes.all(|n| n.from_start == old(n.from_start)))]
    #[ensures(self.items == old(self.items.take(self.items.len() - 1)))]
    pub fn pop_back(&mut self) -> Option<i64> {
        if self.is_empty() { None } else { Some(unsafe { delete_back(self.ring) }) }
    }
}

#[fwyb]
impl CircularList {
    /// The keys, from the front.
    #[ensures(result.at == self.ring.next)]
    pub fn iter(&self) -> Iter<'_> {
        Iter { at: unsafe { (*self.ring).next }, list: self }
    }
}

/// The keys of a [`CircularList`].
#[intrinsic]
#[invariant(inside: self.list.ring.nodes.contains(self.at))]
pub struct Iter<'a> {
    at: *mut Node,
    list: &'a CircularList,
}

#[fwyb]
impl Iterator for Iter<'_> {
    type Item = i64;

    #[ensures(result == old(if is_scaffold(self.at) { None } else { Some(self.at.key) }))]
    #[ensures(self.at == old(if is_scaffold(self.at) { self.at } else { self.at.next }))]
    fn next(&mut self) -> Option<i64> {
        if self.at == self.list.ring {
            return None;
        }
        let node = unsafe { &*self.at };
        self.at = node.next;
        Some(node.key)
    }
}

impl Default for CircularList {
    fn default() -> Self {
        Self::new()
    }
}

impl Drop for CircularList {
    #[fwyb]
    #[ensures(freed(old(self.ring.nodes)))]
    fn drop(&mut self) {
        #[invariant(valid(self))]
        #[invariant(self.ring.nodes.is_subset(old(self.ring.nodes)))]
        #[invariant(freed(old(self.ring.nodes) - self.ring.nodes))]
        while !self.is_empty() {
            unsafe { delete_front(self.ring) };
        }
        drop(unsafe { Box::from_raw(self.ring) });
    }
}

/// Links a new node in just after the scaffold.
#[fwyb]
#[requires(ring != nil && is_scaffold(ring))]
#[modifies(ring.nodes)]
#[ensures(is_scaffold(ring))]
#[ensures(ring.next.key == key && ring.next.next == old(ring.next))]
#[ensures(ring.keys == old(ring.keys) | set![key])]
#[ensures(ring.nodes == old(ring.nodes) | set![ring.next] && fresh(ring.next))]
#[ensures(old(ring.nodes).all(|n| n.to_end == old(n.to_end)))]
#[ensures(ring.items == seq![key] + old(ring.items))]
unsafe fn insert_front(ring: *mut Node, key: i64) {
    unsafe {
        let node = link_between(ring, key, (*ring).next);
        ghost! {
            for n in ring.nodes - set![ring] {
                n.from_start += 1;
            }
            ring.nodes |= set![node];
        }
    }
}

/// Links a new node in just before the scaffold.
#[fwyb]
#[requires(ring != nil && is_scaffold(ring))]
#[modifies(ring.nodes)]
#[ensures(is_scaffold(ring))]
#[ensures(ring.prev.key == key && ring.prev.prev == old(ring.prev))]
#[ensures(ring.keys == old(ring.keys) | set![key])]
#[ensures(ring.nodes == old(ring.nodes) | set![ring.prev] && fresh(ring.prev))]
#[ensures(old(ring.nodes).all(|n| n.from_start == old(n.from_start)))]
#[ensures(ring.items == old(ring.items).push(key))]
unsafe fn insert_back(ring: *mut Node, key: i64) {
    unsafe {
        let node = link_between((*ring).prev, key, ring);
        ghost! {
            for n in ring.nodes {
                n.to_end += if n == ring { 0 } else { 1 };
                n.items = n.items.push(key);
                n.keys |= set![key];
                n.nodes |= set![node];
            }
        }
        fix!(node);
    }
}

/// Frees the node just after the scaffold, and returns its key.
#[fwyb]
#[requires(ring != nil && is_scaffold(ring))]
#[requires(ring.next != ring)]
#[modifies(ring.nodes)]
#[ensures(is_scaffold(ring))]
#[ensures(result == old(ring.next.key))]
#[ensures(ring.next == old(ring.next.next))]
#[ensures(ring.keys == old(keys_after(ring.next)))]
#[ensures(ring.nodes == old(ring.nodes - set![ring.next]) && freed(old(ring.next)))]
#[ensures(ring.nodes.all(|n| n.to_end == old(n.to_end)))]
#[ensures(ring.items == old(ring.items).skip(1))]
unsafe fn delete_front(ring: *mut Node) -> i64 {
    unsafe {
        ghost! {
            for n in ring.nodes - set![ring] {
                n.from_start -= 1;
            }
        }
        unlink((*ring).next)
    }
}

/// Frees the node just before the scaffold, and returns its key, which others may still hold.
#[fwyb]
#[requires(ring != nil && is_scaffold(ring))]
#[requires(ring.prev != ring)]
#[modifies(ring.nodes)]
#[ensures(is_scaffold(ring))]
#[ensures(result == old(ring.prev.key))]
#[ensures(ring.prev == old(ring.prev.prev))]
#[ensures(ring.keys | set![result] == old(ring.keys))]
#[ensures(ring.nodes == old(ring.nodes - set![ring.prev]) && freed(old(ring.prev)))]
#[ensures(ring.nodes.all(|n| n.from_start == old(n.from_start)))]
#[ensures(ring.items == old(ring.items.take(ring.items.len() - 1)))]
unsafe fn delete_back(ring: *mut Node) -> i64 {
    ghost! {
        for n in ring.nodes {
            n.to_end -= if n == ring { 0 } else { 1 };
            n.items = n.items.take(n.items.len() - 1);
            n.nodes -= set![ring.prev];
        }
    }
    let key = unsafe { unlink((*ring).prev) };
    // Whether a node keeps `key` in its `keys` depends on the nodes after it, so this takes a loop.
    ghost! {
        let mut cur = ring.prev;
        #[invariant(ring.nodes.contains(cur))]
        #[invariant(broken().is_subset(set![cur]))]
        #[invariant(lc(cur, except = [keys]))]
        #[invariant(keys_from(cur) | set![key] == cur.keys)]
        #[invariant(ring.keys == old(ring.keys))]
        #[decreases(cur.from_start)]
        while cur != ring {
            cur.keys = keys_from(cur);
            cur = cur.prev;
        }
        ring.keys = keys_from(ring);
    }
    key
}

#[fwyb(inline)]
unsafe fn link_between(prev: *mut Node, key: i64, next: *mut Node) -> *mut Node {
    let node = Box::into_raw(Box::new(Node { key, prev, next }));
    unsafe {
        (*prev).next = node;
        (*next).prev = node;
    }
    ghost! { node.scaffold = prev.scaffold; }
    node
}

#[fwyb(inline)]
unsafe fn unlink(node: *mut Node) -> i64 {
    unsafe {
        let Node { key, prev, next } = *Box::from_raw(node);
        (*prev).next = next;
        (*next).prev = prev;
        key
    }
}

#[cfg(test)]
mod tests;
