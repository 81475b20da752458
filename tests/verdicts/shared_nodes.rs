//! Unannotated code may change a node that another owner owns, and no node of a closed owner.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;
use std::ptr::null_mut;

fn elsewhere() {}

/// Its second node may be another couple's.
mod open {
    use super::*;

    #[intrinsic]
    #[lc(linked: self.next == nil || self.next.key > 0)]
    pub struct Node {
        key: i32,
        next: *mut Node,
    }

    #[intrinsic]
    #[owns(set![self.node])]
    #[invariant(present: self.node.key > 0)]
    pub struct Couple {
        node: *mut Node,
    }

    #[fwyb]
    impl Couple {
        pub fn link(&mut self, other: &Couple) {
            unsafe { (*self.node).next = other.node }
        }

        pub fn own_key_is_steady(&self) {
            let key = unsafe { (*self.node).key };
            elsewhere();
            assert!(key == unsafe { (*self.node).key });
        }

        #[ensures(self.node.next != nil ==> result == self.node.next.key)]
        #[ensures(self.node.next == nil ==> result == 0)]
        pub fn second(&self) -> i32 {
            unsafe { (*self.node).next.as_ref() }.map_or(0, |next| next.key)
        }

        pub fn steady_without_other_code(&self) {
            assert!(self.second() == self.second());
        }

        pub fn bad_steady_through_a_callee(&self) {
            let key = self.second();
            elsewhere();
            assert!(key == self.second()); //~ IDS12
        }

        pub fn bad_steady_across_a_generic_drop<T>(&self, value: T) {
            let key = self.second();
            drop(value);
            assert!(key == self.second()); //~ IDS12
        }

        pub fn lends_its_own(&self) -> &i32 {
            unsafe { &(*self.node).key }
        }

        pub fn bad_lends_anothers(&self) -> Option<&i32> { //~ IDS19
            unsafe { (*self.node).next.as_ref() }.map(|next| &next.key)
        }
    }
}

/// No contract says that a walk stays within the list. The type's clauses do.
mod closed {
    use super::*;

    #[intrinsic]
    #[lc(back: self.next != nil ==> self.next.prev == self)]
    pub struct Node {
        key: i32,
        next: *mut Node,
        prev: *mut Node,
        #[ghost(= set![self] | self.next.nodes)]
        nodes: Set<Ptr<Node>>,
    }

    #[intrinsic]
    #[owns(self.head.nodes)]
    #[invariant(first: self.head != nil ==> self.head.prev == nil)]
    pub struct List {
        head: *mut Node,
    }

    #[fwyb]
    impl List {
        pub fn swap(&mut self, other: &mut List) {
            std::mem::swap(&mut self.head, &mut other.head);
        }

        pub fn find(&self, key: i32) -> Option<&i32> {
            let mut at = self.head;
            #[invariant(live(at))]
            while let Some(node) = unsafe { at.as_ref() } {
                elsewhere();
                if node.key == key {
                    return Some(&node.key);
                }
                at = node.next;
            }
            None
        }
    }
}
