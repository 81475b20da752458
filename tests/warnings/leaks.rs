//! Nodes that are lost though nothing panics.

use ids_runtime::prelude::*;
use std::mem;
use std::ptr::null_mut;

#[intrinsic]
#[lc(acyclic: !self.next.nodes.contains(self))]
pub struct Node {
    next: *mut Node,
    #[ghost(inverse(next))]
    prev: Ptr<Node>,
    #[ghost(= set![self] | self.next.nodes)]
    nodes: Set<Ptr<Node>>,
}

#[intrinsic]
#[owns(self.head.nodes)]
#[invariant(first: self.head.prev == nil)]
pub struct Stack {
    head: *mut Node,
}

#[fwyb]
impl Stack {
    pub fn push(&mut self) {
        self.head = Box::into_raw(Box::new(Node { next: self.head }));
        fix!(self.head);
    }

    pub fn leaks_a_new_node(&mut self, is_wanted: bool) {
        let node = Box::into_raw(Box::new(Node { next: null_mut() }));
        if is_wanted {
            unsafe { (*node).next = self.head };
            self.head = node;
        }
        fix!(node);
    }

    pub fn pop(&mut self) {
        if !self.head.is_null() {
            self.head = unsafe { Box::from_raw(self.head) }.next;
        }
    }

    pub fn leaks_the_top(&mut self) {
        self.unlink();
    }

    pub fn frees_the_top(&mut self) {
        let top = self.unlink();
        if !top.is_null() {
            drop(unsafe { Box::from_raw(top) });
        }
    }

    /// Its caller answers for the node.
    #[ensures(result == old(self.head) && self.head.nodes == old(self.head.nodes - set![self.head]))]
    #[ensures(result != nil ==> result.next == nil && result.prev == nil)]
    #[ensures(result != nil ==> old(self.head.nodes).contains(result))]
    fn unlink(&mut self) -> *mut Node {
        let top = self.head;
        if !top.is_null() {
            self.head = unsafe { mem::replace(&mut (*top).next, null_mut()) };
            fix!(top);
        }
        top
    }

    pub fn leaks_all(&mut self) {
        self.head = null_mut();
    }

    pub fn take(&mut self) -> Stack {
        Stack { head: mem::replace(&mut self.head, null_mut()) }
    }

    /// A `Stack` has no `drop`.
    pub fn leaks_an_owner(&mut self) {
        self.take();
    }

    pub fn forgets_an_owner(&mut self) {
        mem::forget(self.take());
    }

    pub fn leaks_a_parameter(self) {}

    pub fn swap(&mut self, other: &mut Stack) {
        mem::swap(self, other);
    }

    pub fn clear(&mut self) {
        #[invariant(valid(self) && (self.head.nodes - old(self.head.nodes)).all(|n| fresh(n)))]
        while !self.head.is_null() {
            self.pop();
        }
    }
}

#[intrinsic]
#[owns(self.nodes)]
#[invariant(closed: self.nodes.all(|it| it.next == nil || self.nodes.contains(it.next)))]
#[invariant(first: self.head == nil || self.nodes.contains(self.head))]
pub struct Marks {
    head: *mut Mark,
    #[ghost]
    nodes: Set<Ptr<Mark>>,
}

#[intrinsic]
pub struct Mark {
    next: *mut Mark,
    seen: bool,
}

#[fwyb]
impl Marks {
    pub fn leaks_after_a_loop_that_writes(self) {
        let mut at = self.head;
        #[invariant(at == nil || self.nodes.contains(at))]
        while !at.is_null() {
            unsafe {
                (*at).seen = true;
                at = (*at).next;
            }
        }
    }

    pub fn keeps_them_in_a_loop_that_writes(&mut self) {
        let mut at = self.head;
        #[invariant(at == nil || self.nodes.contains(at))]
        while !at.is_null() {
            unsafe {
                (*at).seen = true;
                at = (*at).next;
            }
        }
    }
}
