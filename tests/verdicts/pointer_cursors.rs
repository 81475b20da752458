//! A `&mut` to a raw-pointer link that a loop moves from the owner's field to those of nodes.

use ids_runtime::prelude::*;
use std::ptr;

#[intrinsic]
pub struct Node {
    key: i32,
    next: *mut Node,
}

#[intrinsic]
#[owns(self.nodes)]
#[invariant(live: live(self.nodes) && (self.head == nil || self.nodes.contains(self.head)))]
#[invariant(closed: self.nodes.all(|n| n.next == nil || self.nodes.contains(n.next)))]
pub struct List {
    head: *mut Node,
    #[ghost]
    nodes: Set<Ptr<Node>>,
}

#[fwyb]
impl List {
    #[ensures(self.head != nil && (old(self.head) != nil ==> self.head == old(self.head)))]
    pub fn push_back(&mut self, key: i32) {
        let mut link = &mut self.head;
        #[invariant(if holder(link) == nil { true } else { self.head != nil && self.nodes.contains(holder(link)) })]
        while !link.is_null() {
            link = unsafe { &mut (**link).next };
        }
        let node = Box::into_raw(Box::new(Node { key, next: ptr::null_mut() }));
        *link = node;
        ghost! { self.nodes = self.nodes | set![node]; }
    }

    #[ensures(self.head == old(self.head))]
    pub fn bad_the_link_may_be_the_owners(&mut self) {
        let mut link = &mut self.head;
        #[invariant(holder(link) == nil || self.nodes.contains(holder(link)))]
        while !link.is_null() && unsafe { (**link).key } != 0 {
            link = unsafe { &mut (**link).next };
        }
        *link = ptr::null_mut();
    }

    #[ensures(unchanged(self.nodes))]
    pub fn bad_the_link_may_be_a_nodes(&mut self) {
        let mut link = &mut self.head;
        #[invariant(holder(link) == nil || self.nodes.contains(holder(link)))]
        while !link.is_null() && unsafe { (**link).key } != 0 {
            link = unsafe { &mut (**link).next };
        }
        *link = ptr::null_mut();
    }

    pub fn bad_the_holder_is_written_past_the_link(&mut self) {
        let mut link = &mut self.head;
        #[invariant(holder(link) == nil || self.nodes.contains(holder(link)))]
        #[invariant(valid(self) && self.nodes == old(self.nodes))]
        while !link.is_null() { //~ IDS13
            let node = *link;
            link = unsafe { &mut (*node).next };
            unsafe { (*node).next = ptr::null_mut() };
        }
    }
}
