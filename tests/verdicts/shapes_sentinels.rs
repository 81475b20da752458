//! Doubly linked shapes: a ring with a sentinel, a list between two, and a node's own clauses.

use std::ptr::null_mut;

use ids_runtime::prelude::*;

#[intrinsic]
#[lc(positive: self.weight > 0)]
pub struct Node {
    weight: u32,
    prev: *mut Node,
    next: *mut Node,
}

/// The order of use in a cache. The most recent node follows the sentinel.
#[intrinsic]
#[owns(self.all)]
#[invariant(has_sentinel: self.sentinel != nil)]
pub struct Recency {
    sentinel: *mut Node,
    #[ghost(= ring(self.sentinel, next, back = prev))]
    all: Seq<Ptr<Node>>,
    #[ghost(= self.all.skip(1))]
    nodes: Seq<Ptr<Node>>,
}

#[fwyb(inline)]
unsafe fn detach(node: *mut Node) {
    unsafe {
        (*(*node).prev).next = (*node).next;
        (*(*node).next).prev = (*node).prev;
    }
}

#[fwyb(inline)]
unsafe fn attach(before: *mut Node, node: *mut Node) {
    unsafe {
        (*node).next = (*before).next;
        (*node).prev = before;
        (*before).next = node;
        (*(*node).next).prev = node;
    }
}

#[fwyb(inline)]
fn loose(weight: u32) -> *mut Node {
    Box::into_raw(Box::new(Node { weight, prev: null_mut(), next: null_mut() })) //~ IDS01 "`positive`"
}

#[fwyb]
impl Recency {
    #[ensures(result.nodes.is_empty())]
    pub fn new() -> Recency {
        let sentinel = loose(1);
        unsafe {
            (*sentinel).prev = sentinel;
            (*sentinel).next = sentinel;
        }
        Recency { sentinel }
    }

    pub fn bad_new_without_a_cycle() -> Recency { //~ IDS06 "`ends` of"
        Recency { sentinel: loose(1) }
    }

    #[ensures(self.nodes.skip(1) == old(self.nodes) && fresh(self.nodes[0]))]
    pub fn add(&mut self) {
        unsafe { attach(self.sentinel, loose(2)) };
    }

    pub fn bad_add_against_the_nodes_clause(&mut self) {
        unsafe { attach(self.sentinel, loose(0)) };
    }

    #[requires(self.all.contains(node) && node != self.sentinel)]
    #[ensures(self.all == old(self.all.remove(self.all.index_of(node))).insert(1, node))]
    unsafe fn touch(&mut self, node: *mut Node) {
        unsafe {
            detach(node);
            attach(self.sentinel, node);
        }
    }

    #[requires(self.all.contains(node) && node != self.sentinel)]
    unsafe fn bad_touch_without_detaching(&mut self, node: *mut Node) { //~ IDS06
        unsafe { attach(self.sentinel, node) };
    }

    #[ensures(self.nodes == old(self.nodes.take(self.nodes.len() - 1)))]
    #[ensures(result > 0)]
    pub fn evict(&mut self) -> u32 {
        let last = unsafe { (*self.sentinel).prev };
        if last == self.sentinel {
            return 1;
        }
        unsafe {
            detach(last);
            Box::from_raw(last).weight
        }
    }

    pub fn bad_evict_and_keep_the_back_link(&mut self) { //~ IDS06 "`back` of"
        let last = unsafe { (*self.sentinel).prev };
        if last != self.sentinel {
            unsafe {
                (*(*last).prev).next = self.sentinel;
                drop(Box::from_raw(last));
            }
        }
    }

    /// No link changes, but the ring starts elsewhere.
    #[ensures(self.all == old(self.all.skip(1).push(self.sentinel)))]
    pub fn rotate(&mut self) {
        self.sentinel = unsafe { (*self.sentinel).next };
    }

    #[ensures(self.all == old(self.all.skip(1).push(self.sentinel)))] //~ IDS03
    pub fn bad_rotate_backwards(&mut self) {
        self.sentinel = unsafe { (*self.sentinel).prev };
    }
}

#[intrinsic]
#[owns(self.nodes | set![self.head, self.tail])]
#[invariant(head: self.head.next.prev == self.head && !self.nodes.contains(self.head))]
#[invariant(apart: self.head != self.tail && self.tail != nil)]
pub struct Between {
    head: *mut Node,
    tail: *mut Node,
    #[ghost(= list(self.head.next, next, back = prev, until = self.tail))]
    nodes: Seq<Ptr<Node>>,
}

#[fwyb]
impl Between {
    #[ensures(result.nodes.is_empty())]
    pub fn new() -> Between {
        let (head, tail) = (loose(1), loose(1));
        unsafe {
            (*head).next = tail;
            (*tail).prev = head;
        }
        Between { head, tail }
    }

    #[ensures(self.nodes == old(self.nodes).push(self.tail.prev))]
    pub fn push_back(&mut self) {
        unsafe { attach((*self.tail).prev, loose(2)) };
    }

    #[ensures(self.nodes == old(self.nodes).skip(1))]
    pub fn pop_front(&mut self) {
        let first = unsafe { (*self.head).next };
        if first != self.tail {
            unsafe {
                detach(first);
                drop(Box::from_raw(first));
            }
        }
    }

    pub fn bad_push_past_the_sentinel(&mut self) { //~ IDS06 "`ends` of"
        let node = loose(2);
        unsafe {
            (*node).prev = self.head;
            (*self.head).next = node;
        }
    }

    pub fn bad_push_and_forget_the_sentinel(&mut self) { //~ IDS06 "`back` of"
        let node = loose(2);
        unsafe {
            (*node).prev = (*self.tail).prev;
            (*node).next = self.tail;
            (*(*node).prev).next = node;
        }
    }
}
