//! Loops whose proofs need that the nodes they gain are fresh.

use ids_runtime::prelude::*;
use std::marker::PhantomData;
use std::ptr::null_mut;

#[intrinsic]
#[lc(step: self.next != nil ==> self.next.index == self.index + 1)]
struct Node<T> {
    #[payload]
    value: T,
    next: *mut Node<T>,
    #[ghost(inverse(next))]
    prev: Ptr<Node<T>>,
    #[ghost]
    index: Int,
}

#[intrinsic]
#[owns(self.nodes)]
#[invariant(empty: (self.head == nil) == (self.tail == nil) && (self.head == nil) == (self.len == 0) && self.len >= 0)]
#[invariant(head: self.head != nil ==> self.nodes.contains(self.head) && self.head.prev == nil && self.head.index == 0)]
#[invariant(tail: self.tail != nil ==> self.nodes.contains(self.tail) && self.tail.next == nil && self.tail.index == self.len - 1)]
#[invariant(forward: self.nodes.all(|n| n == self.tail || self.nodes.contains(n.next)))]
#[invariant(backward: self.nodes.all(|n| n == self.head || self.nodes.contains(n.prev)))]
#[invariant(range: self.nodes.all(|n| 0 <= n.index && n.index < self.len))]
pub struct Queue<T> {
    head: *mut Node<T>,
    tail: *mut Node<T>,
    #[ghost]
    nodes: Set<Ptr<Node<T>>>,
    #[ghost]
    len: Int,
}

#[intrinsic]
pub struct Iter<'a, T> {
    cur: *const Node<T>,
    marker: PhantomData<&'a T>,
}

#[fwyb]
impl<T> Queue<T> {
    #[ensures(result.len == 0 && result.nodes.is_empty())]
    pub fn new() -> Self {
        Queue { head: null_mut(), tail: null_mut() }
    }
    #[ensures(self.len == old(self.len) + 1)]
    #[ensures(fresh(self.tail) && self.nodes == old(self.nodes) | set![self.tail] && self.tail.value == value)]
    #[ensures(unchanged(old(self.nodes), except = [next]))]
    pub fn push(&mut self, value: T) {
        let node = Box::into_raw(Box::new(Node { value, next: null_mut() }));
        if self.tail.is_null() {
            self.head = node;
        } else {
            unsafe { (*self.tail).next = node };
        }
        self.tail = node;
        ghost! { node.index = self.len; self.len += 1; self.nodes |= set![node]; }
    }
    #[ensures(result == old(if self.head == nil { None } else { Some(self.head.value) }))]
    #[ensures(self.len == max(old(self.len) - 1, 0))]
    #[ensures(self.nodes == old(self.nodes - set![self.head]) && freed(old(self.head)))]
    #[ensures(self.nodes.all(|n| n.value == old(n.value) && n.index == old(n.index) - 1))]
    pub fn pop(&mut self) -> Option<T> {
        if self.head.is_null() {
            return None;
        }
        ghost! { self.nodes -= set![self.head]; self.len -= 1; for n in self.nodes { n.index -= 1; } }
        let first = unsafe { Box::from_raw(self.head) };
        self.head = first.next;
        if self.head.is_null() {
            self.tail = null_mut();
        }
        Some(first.value)
    }
    #[ensures(result.cur == self.head)]
    pub fn iter(&self) -> Iter<'_, T> {
        Iter { cur: self.head, marker: PhantomData }
    }
}

#[fwyb]
impl<'a, T> Iterator for Iter<'a, T> {
    type Item = &'a T;
    #[ensures(result == old(if self.cur == nil { None } else { Some(self.cur.value) }))]
    #[ensures(self.cur == old(if self.cur == nil { nil } else { self.cur.next }))]
    fn next(&mut self) -> Option<&'a T> {
        let node = unsafe { self.cur.as_ref()? };
        self.cur = node.next;
        Some(&node.value)
    }
}

#[fwyb]
impl<T> Extend<T> for Queue<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, iter: I) {
        let mut iter = iter.into_iter();
        #[invariant(valid(self))]
        while let Some(value) = iter.next() {
            self.push(value);
        }
    }
}

#[fwyb]
impl<T: Clone> Clone for Queue<T> {
    #[ensures(result.len == self.len)]
    fn clone(&self) -> Self {
        let mut out = Queue::new();
        let mut it = self.iter();
        #[invariant(valid(out))]
        #[invariant(if it.cur == nil { out.len == self.len } else { self.nodes.contains(it.cur) && out.len == it.cur.index })]
        while let Some(value) = it.next() {
            out.push(value.clone());
        }
        out
    }
}

#[fwyb]
impl<T> Drop for Queue<T> {
    #[ensures(freed(old(self.nodes)))]
    fn drop(&mut self) {
        #[invariant(valid(self) && self.nodes.is_subset(old(self.nodes)) && freed(old(self.nodes) - self.nodes))]
        while self.pop().is_some() {}
    }
}

#[fwyb]
pub fn client() {
    let mut q = Queue::new();
    q.push(1);
    q.push(2);
    q.push(3);
    assert_eq!(q.pop(), Some(1));
    assert_eq!(q.pop(), Some(2));
    assert_eq!(q.pop(), Some(3));
    assert_eq!(q.pop(), None);
}
