//! An invariant of `reverse` fails, and no small heap shows it.

use ids_runtime::prelude::*;
use std::ptr::null_mut;

#[intrinsic]
#[lc(step: self.next != nil ==> self.next.index == self.index - 1)]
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
#[invariant(head: self.len == self.head.index && (self.head == nil || self.nodes.contains(self.head) && self.head.prev == nil))]
#[invariant(forward: self.nodes.all(|n| if n.next == nil { n.index == 1 } else { self.nodes.contains(n.next) }))]
#[invariant(backward: self.nodes.all(|n| n == self.head || self.nodes.contains(n.prev)))]
#[invariant(range: self.nodes.all(|n| 1 <= n.index && n.index <= self.len))]
pub struct Stack<T> {
    head: *mut Node<T>,
    #[ghost]
    nodes: Set<Ptr<Node<T>>>,
    #[ghost]
    len: Int,
}

#[fwyb]
impl<T> Stack<T> {
    #[ensures(result.len == 0)]
    pub fn new() -> Self {
        Stack { head: null_mut() }
    }
    #[ensures(fresh(self.head) && self.nodes == old(self.nodes) | set![self.head] && self.head.value == value)]
    #[ensures(self.len == old(self.len) + 1 && unchanged(old(self.nodes), except = [prev]))]
    pub fn push(&mut self, value: T) {
        self.head = Box::into_raw(Box::new(Node { value, next: self.head }));
        ghost! { self.len += 1; self.head.index = self.len; self.nodes |= set![self.head]; }
    }
    #[ensures(result == old(if self.head == nil { None } else { Some(self.head.value) }))]
    #[ensures(self.nodes == old(self.nodes - set![self.head]) && freed(old(self.head)))]
    #[ensures(unchanged(self.nodes, except = [prev]))]
    pub fn pop(&mut self) -> Option<T> {
        if self.head.is_null() {
            return None;
        }
        ghost! { self.len -= 1; self.nodes -= set![self.head]; }
        let node = unsafe { Box::from_raw(self.head) };
        self.head = node.next;
        Some(node.value)
    }
    #[ensures(result == if self.head == nil { None } else { Some(self.head.value) })]
    pub fn peek(&self) -> Option<&T> {
        unsafe { self.head.as_ref() }.map(|node| &node.value)
    }
    #[ensures(self.nodes == old(self.nodes) && self.len == old(self.len))]
    #[ensures(self.nodes.all(|n| n.index == self.len + 1 - old(n.index) && n.value == old(n.value)))]
    pub fn reverse(&mut self) {
        let mut prev: *mut Node<T> = null_mut();
        let mut cur = self.head;
        ghost! { let mut todo = self.nodes; }
        #[invariant(todo == self.nodes.filter(|n| old(n.index) <= cur.index))]
        #[invariant(cur == nil || todo.contains(cur) && cur.prev == nil)]
        #[invariant(prev == nil || (self.nodes - todo).contains(prev) && prev.prev == nil)]
        #[invariant(prev.index + cur.index == self.len)]
        #[invariant(todo.all(|n| n.index == old(n.index) && n.next == old(n.next) && (n == cur || n.prev == old(n.prev))))]
        #[invariant((self.nodes - todo).all(|n| n.index == self.len + 1 - old(n.index) && n.next == old(n.prev) && (n == prev || n.prev == old(n.next))))]
        while !cur.is_null() {
            let next = unsafe { (*cur).next };
            unsafe { (*cur).next = prev };
            ghost! { cur.index = prev.index + 1; todo -= set![cur]; }
            prev = cur;
            cur = next;
        }
        self.head = prev;
    }
}

#[fwyb]
impl<T> Drop for Stack<T> {
    #[ensures(freed(old(self.nodes)))]
    fn drop(&mut self) {
        #[invariant(valid(self) && self.nodes.is_subset(old(self.nodes)) && freed(old(self.nodes) - self.nodes))]
        while self.pop().is_some() {}
    }
}
