//! A `&mut` into boxed nodes that outlasts the call.

use ids_runtime::prelude::*;

#[intrinsic]
#[lc(positive: self.key > 0)]
pub struct Node {
    key: i32,
    #[payload]
    value: u8,
    next: Option<Box<Node>>,
}

#[intrinsic]
#[invariant(filled: self.top != nil)]
pub struct Stack {
    top: Option<Box<Node>>,
}

#[fwyb]
impl Stack {
    pub fn value_mut(&mut self, key: i32) -> Option<&mut u8> {
        let mut at = self.top.as_deref_mut();
        while let Some(node) = at {
            if node.key == key {
                return Some(&mut node.value);
            }
            at = node.next.as_deref_mut();
        }
        None
    }

    pub fn bad_lends_a_key(&mut self) -> &mut i32 {
        &mut self.top.as_mut().unwrap().key
    }

    pub fn bad_lends_a_link(&mut self) -> &mut Option<Box<Node>> {
        let mut link = &mut self.top;
        while let Some(node) = link {
            link = &mut node.next;
        }
        link
    }

    #[ensures(self.top.value == old(self.top.value))]
    pub fn never_a_lent_payload_stays(&mut self) {
        if let Some(value) = self.first_mut() {
            *value = 0;
        }
    }

    #[ensures(self.top == old(self.top))]
    pub fn first_mut(&mut self) -> Option<&mut u8> {
        self.top.as_mut().map(|node| &mut node.value)
    }

    pub fn resets_every_key(&mut self) {
        let mut at = self.top.as_deref_mut();
        #[invariant(valid(self))]
        while let Some(node) = at {
            node.key = 1;
            at = node.next.as_deref_mut();
        }
    }

    pub fn bad_breaks_a_key_far_down(&mut self, key: i32) {
        let mut link = &mut self.top;
        #[invariant(valid(self))]
        while let Some(node) = link {
            if node.key == key {
                node.key = 0;
            }
            link = &mut node.next;
        }
    }
}

#[intrinsic]
#[invariant(twins: self.one == self.other)]
pub struct BadTwins {
    one: Option<Box<Node>>,
    other: Option<Box<Node>>,
}
