//! Right programs that come close to a rule of the boundary, and that it must let through.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;
use std::mem::replace;
use std::ptr::null_mut;

#[intrinsic]
#[derive(Clone, Debug, PartialEq)]
pub struct Slot {
    key: u8,
    #[link]
    next: Option<usize>,
}

#[intrinsic]
#[derive(Clone)]
pub struct Pool {
    #[arena]
    slots: Vec<Slot>,
}

#[fwyb(may_panic)]
pub fn prints_slots(pool: &Pool) {
    if pool.slots.len() > 1 {
        assert_eq!(pool.slots[0], pool.slots[1]);
    }
}

#[intrinsic]
#[lc(forward: self.next != nil ==> self.next.prev == self)]
#[lc(backward: self.prev != nil ==> self.prev.next == self)]
#[lc(acyclic: !self.next.nodes.contains(self))]
pub struct Node<T> {
    value: T,
    next: *mut Node<T>,
    prev: *mut Node<T>,
    #[ghost(= set![self] | self.next.nodes)]
    nodes: Set<Ptr<Node<T>>>,
}

#[intrinsic]
#[owns(self.head.nodes)]
#[invariant(first: self.head != nil ==> self.head.prev == nil)]
#[invariant(last: if self.head == nil { self.tail == nil } else {
    self.head.nodes.contains(self.tail) && self.tail.next == nil
})]
pub struct List<T> {
    head: *mut Node<T>,
    tail: *mut Node<T>,
}

#[fwyb]
impl<T> List<T> {
    /// It has two owners in hand, so the list must be proved closed.
    pub fn take(&mut self) -> Self {
        List {
            head: replace(&mut self.head, null_mut()),
            tail: replace(&mut self.tail, null_mut()),
        }
    }

    pub fn first(&self, other: &Self) -> std::io::Result<Option<&T>> {
        Ok(unsafe { self.head.as_ref().map(|node| &node.value) })
    }
}

#[fwyb]
impl<T: Eq> List<T> {
    pub fn find(&self, key: &T) -> Option<&T> {
        let mut current = self.head;
        #[invariant(current == nil || live(current))]
        while let Some(node) = unsafe { current.as_ref() } {
            if node.value == *key {
                return Some(&node.value);
            }
            current = node.next;
        }
        None
    }
}

/// It has no `==` that `find` could use.
#[intrinsic]
pub struct Job {
    id: u32,
}

#[fwyb]
pub fn is_idle(jobs: &List<Job>) -> bool {
    jobs.head.is_null()
}

ghost! {
    #[ensures(set.contains(member) ==> !set.is_empty())]
    fn inhabited<T>(set: Set<T>, member: T) {}
}

#[fwyb]
pub fn calls_a_lemma_at_nil(list: &List<u8>) {
    ghost! { inhabited(list.head.nodes, list.head); }
}

#[fwyb]
#[ensures(!list.head.nodes.is_empty())] //~ IDS03
pub fn bad_learns_nothing_at_nil(list: &List<u8>) {
    ghost! { inhabited(list.head.nodes, list.head); }
}
