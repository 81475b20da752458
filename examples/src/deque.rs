//! A double-ended queue: a doubly linked list on `NonNull`.
//!
//! Each node knows its index, as a ghost. So the contracts describe the deque as a sequence, and
//! one pointwise update says how an operation shifts it.

use std::marker::PhantomData;
use std::mem;
use std::ptr::NonNull;

use ids_runtime::prelude::*;

/// A sequence that grows and shrinks at both ends in constant time.
#[intrinsic]
#[owns(self.nodes)]
#[invariant(empty: self.len == 0 ==> self.head == nil && self.tail == nil)]
#[invariant(head: self.len > 0 ==> self.nodes.contains(self.head) && self.head.prev == nil)]
#[invariant(tail: self.len > 0 ==> self.nodes.contains(self.tail) && self.tail.next == nil)]
#[invariant(length: self.len > 0 ==> self.tail.index == self.len - 1)]
#[invariant(in_range: self.nodes.all(|n| 0 <= n.index && n.index < self.len))]
#[invariant(distinct: self.nodes.all(|a| self.nodes.all(|b| a.index == b.index ==> a == b)))]
#[invariant(next_inside: self.nodes.all(|n| n == self.tail || self.nodes.contains(n.next)))]
#[invariant(prev_inside: self.nodes.all(|n| n == self.head || self.nodes.contains(n.prev)))]
pub struct Deque<T> {
    head: Link<T>,
    tail: Link<T>,
    len: usize,
    marker: PhantomData<T>,
    #[ghost]
    nodes: Set<Ptr<Node<T>>>,
}

#[intrinsic]
type Link<T> = Option<NonNull<Node<T>>>;

#[intrinsic]
#[lc(forward: self.next != nil ==> self.next.prev == self)]
#[lc(backward: self.prev != nil ==> self.prev.next == self)]
struct Node<T> {
    #[payload]
    value: T,
    prev: Link<T>,
    next: Link<T>,
    #[ghost(= if self.prev == nil { 0 } else { self.prev.index + 1 })]
    index: Int,
}

spec! {
    /// A node has the value that it had, this many places further back.
    fn moved<T>(n: Ptr<Node<T>>, places: Int) -> bool {
        n.index == old(n.index) + places && n.value == old(n.value)
    }

    /// A node has closed the gap, if it stood behind it.
    fn closed_up<T>(n: Ptr<Node<T>>, gap: Int) -> bool {
        moved(n, if old(n.index) > gap { -1 } else { 0 })
    }
}

#[fwyb]
impl<T> Deque<T> {
    /// An empty deque.
    #[ensures(result.len == 0)]
    pub fn new() -> Self {
        Deque { head: None, tail: None, len: 0, marker: PhantomData }
    }

    /// The number of values.
    #[ensures(result == self.len)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no value.
    #[ensures(result == self.nodes.is_empty())]
    pub fn is_empty(&self) -> bool {
        self.head.is_none()
    }

    /// The value at an index, found in linear time.
    #[ensures(result.is_some() == (index < self.len))]
    #[ensures(self.nodes.all(|n| n.index == index ==> result == Some(n.value)))]
    pub fn get(&self, index: usize) -> Option<&T> {
        self.node_at(index).map(|node| unsafe { &(*node.as_ptr()).value })
    }

    /// Adds a value before all others. Panics if the length would overflow.
    #[panics(self.len == usize::MAX)]
    #[ensures(self.len == old(self.len) + 1)]
    #[ensures(self.nodes == old(self.nodes) | set![self.head])]
    #[ensures(fresh(self.head) && self.head.value == value)]
    #[ensures(old(self.nodes).all(|n| moved(n, 1)))]
    pub fn push_front(&mut self, value: T) {
        self.len = self.len.checked_add(1).expect("the deque is too long");
        let node = NonNull::from(Box::leak(Box::new(Node { value, prev: None, next: self.head })));
        match self.head.replace(node) {
            Some(mut second) => unsafe { second.as_mut().prev = Some(node) },
            None => self.tail = Some(node),
        }
        ghost! {
            for n in self.nodes {
                n.index += 1;
            }
            self.nodes |= set![node];
        }
    }

    /// Adds a value after all others. Panics if the length would overflow.
    #[panics(self.len == usize::MAX)]
    #[ensures(self.len == old(self.len) + 1)]
    #[ensures(self.nodes == old(self.nodes) | set![self.tail])]
    #[ensures(fresh(self.tail) && self.tail.value == value)]
    #[ensures(old(self.nodes).all(|n| moved(n, 0)))]
    pub fn push_back(&mut self, value: T) {
        self.len = self.len.checked_add(1).expect("the deque is too long");
        let node = NonNull::from(Box::leak(Box::new(Node { value, prev: self.tail, next: None })));
        match self.tail.replace(node) {
            Some(mut before) => unsafe { before.as_mut().next = Some(node) },
            None => self.head = Some(node),
        }
        ghost! { self.nodes |= set![node]; }
        fix!(node);
    }

    /// Takes the first value.
    #[ensures(result == old(if self.len == 0 { None } else { Some(self.head.value) }))]
    #[ensures(self.len == max(old(self.len) - 1, 0))]
    #[ensures(self.nodes == old(self.nodes - set![self.head]) && freed(old(set![self.head])))]
    #[ensures(self.nodes.all(|n| moved(n, -1)))]
    pub fn pop_front(&mut self) -> Option<T> {
        self.head.map(|first| unsafe { self.unlink(first) })
    }

    /// Takes the last value.
    #[ensures(result == old(if self.len == 0 { None } else { Some(self.tail.value) }))]
    #[ensures(self.len == max(old(self.len) - 1, 0))]
    #[ensures(self.nodes == old(self.nodes - set![self.tail]) && freed(old(set![self.tail])))]
    #[ensures(self.nodes.all(|n| moved(n, 0)))]
    pub fn pop_back(&mut self) -> Option<T> {
        self.tail.map(|last| unsafe { self.unlink(last) })
    }

    /// Takes the value at an index, found in linear time.
    #[ensures(result.is_some() == (index < old(self.len)))]
    #[ensures(old(self.nodes).all(|n| old(n.index) == index ==> result == Some(old(n.value))))]
    #[ensures(self.len == old(self.len) - if result.is_some() { 1 } else { 0 })]
    #[ensures(self.nodes == old(self.nodes.filter(|n| n.index != index)))]
    #[ensures(freed(old(self.nodes) - self.nodes))]
    #[ensures(self.nodes.all(|n| closed_up(n, index)))]
    pub fn remove(&mut self, index: usize) -> Option<T> {
        let node = self.node_at(index)?;
        Some(unsafe { self.unlink(node) })
    }

    /// Moves all values of `other` to the back, in constant time. Panics if the length would
    /// overflow.
    #[panics(self.len + other.len > usize::MAX)]
    #[ensures(self.len == old(self.len + other.len) && other.len == 0)]
    #[ensures(self.nodes == old(self.nodes | other.nodes))]
    #[ensures(old(self.nodes).all(|n| moved(n, 0)))]
    #[ensures(old(other.nodes).all(|n| moved(n, old(self.len))))]
    pub fn append(&mut self, other: &mut Self) {
        let len = self.len.checked_add(other.len).expect("the deque is too long");
        let Some(mut last) = self.tail else { return mem::swap(self, other) };
        let Some(mut first) = other.head.take() else { return };
        unsafe {
            last.as_mut().next = Some(first);
            first.as_mut().prev = Some(last);
        }
        ghost! {
            for n in other.nodes {
                n.index += self.len;
            }
            self.nodes |= other.nodes;
            other.nodes = set![];
        }
        self.tail = other.tail.take();
        self.len = len;
        other.len = 0;
    }

    /// Drops all values.
    #[ensures(self.len == 0)]
    #[ensures(freed(old(self.nodes)))]
    pub fn clear(&mut self) {
        #[invariant(valid(self) && self.nodes.is_subset(old(self.nodes)))]
        #[invariant(freed(old(self.nodes) - self.nodes))]
        #[decreases(self.len)]
        while self.pop_front().is_some() {}
    }

    #[ensures((result == nil) == (index >= self.len))]
    #[ensures(result != nil ==> self.nodes.contains(result) && result.index == index)]
    fn node_at(&self, index: usize) -> Link<T> {
        let mut node = self.head?;
        #[invariant(self.nodes.contains(node) && node.index == step)]
        for step in 0..index {
            node = unsafe { node.as_ref() }.next?;
        }
        Some(node)
    }

    /// Removes and frees a node, in constant time.
    ///
    /// # Safety
    ///
    /// The node must be in this deque.
    #[requires(self.nodes.contains(node))]
    #[ensures(result == old(node.value))]
    #[ensures(self.len == old(self.len) - 1)]
    #[ensures(self.nodes == old(self.nodes) - set![node] && freed(node))]
    #[ensures(self.nodes.all(|n| closed_up(n, old(node.index))))]
    unsafe fn unlink(&mut self, node: NonNull<Node<T>>) -> T {
        ghost! {
            self.nodes -= set![node];
            for n in self.nodes {
                if n.index > node.index {
                    n.index -= 1;
                }
            }
        }
        let Node { value, prev, next } = *unsafe { Box::from_raw(node.as_ptr()) };
        match prev {
            Some(mut before) => unsafe { before.as_mut().next = next },
            None => self.head = next,
        }
        match next {
            Some(mut after) => unsafe { after.as_mut().prev = prev },
            None => self.tail = prev,
        }
        self.len -= 1;
        value
    }
}

#[fwyb]
impl<T> Default for Deque<T> {
    #[ensures(result.len == 0)]
    fn default() -> Self {
        Self::new()
    }
}

#[fwyb]
impl<T> Drop for Deque<T> {
    #[ensures(freed(old(self.nodes)))]
    fn drop(&mut self) {
        self.clear();
    }
}

#[cfg(test)]
mod tests;
