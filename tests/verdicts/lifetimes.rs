//! What a safe function returns lasts no longer than the borrow of the owner that it looks into.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;
use std::marker::PhantomData;

#[intrinsic]
#[lc(positive: self.key > 0)]
pub struct Node {
    key: i32,
    #[payload]
    value: u8,
}

#[intrinsic]
#[owns(set![self.node])]
#[invariant(present: self.node.key > 0)]
pub struct Holder {
    node: *mut Node,
}

#[fwyb]
#[ensures(fresh(result.node))]
pub fn holder() -> Holder {
    Holder { node: Box::into_raw(Box::new(Node { key: 1, value: 0 })) }
}

#[fwyb]
impl Drop for Holder {
    fn drop(&mut self) {
        unsafe { drop(Box::from_raw(self.node)) }
    }
}

#[intrinsic]
type Key<'a> = &'a i32;

#[intrinsic]
type Forever = &'static i32;

#[fwyb]
impl Holder {
    pub fn elided(&self) -> &i32 {
        unsafe { &(*self.node).key }
    }

    pub fn through_an_alias(&self) -> Key<'_> {
        unsafe { &(*self.node).key }
    }

    pub fn bad_through_an_alias(&self) -> Forever { //~ IDS19 "outlive"
        unsafe { &(*self.node).key }
    }

    pub fn bounded<'a: 'b, 'b>(&'a self) -> &'b i32 {
        unsafe { &(*self.node).key }
    }

    pub fn bad_bounded_the_other_way<'a, 'b: 'a>(&'a self) -> &'b i32 {
        unsafe { &(*self.node).key }
    }

    pub fn mutable(&mut self) -> &mut u8 {
        unsafe { &mut (*self.node).value }
    }

    pub fn bad_mutable_from_shared(&self) -> &mut u8 { //~ IDS19 "mutably"
        unsafe { &mut (*self.node).value }
    }

    pub unsafe fn the_callers_word<'a>(&self) -> &'a i32 {
        &(*self.node).key
    }

    pub fn from_an_unsafe_callee(&self) -> &i32 {
        unsafe { self.the_callers_word() }
    }

    pub fn bad_from_an_unsafe_callee<'a>(&self) -> &'a i32 {
        unsafe { self.the_callers_word() }
    }

    pub fn from_a_safe_callee<'a>(&'a self, other: &mut Holder) -> &'a i32 {
        self.elided()
    }

    pub fn beside_another<'a>(&'a self, other: &mut Holder) -> &'a i32 {
        unsafe { &(*self.node).key }
    }

    pub fn bad_of_the_other(&self, other: &Holder) -> &i32 {
        unsafe { &(*other.node).key }
    }

    pub fn bad_moved_to_the_other(&mut self, other: &mut Holder) -> &i32 {
        let key = unsafe { &(*self.node).key };
        std::mem::swap(self, other);
        key
    }

    pub fn with_the_owner(&self) -> (&Holder, &i32) {
        (self, unsafe { &(*self.node).key })
    }

    pub fn bad_with_the_mutable_owner(&mut self) -> (&mut Holder, &i32) {
        let key = unsafe { &(*self.node).key };
        (self, key)
    }

    pub fn leaked(self) -> &'static i32 {
        let key = unsafe { &(*self.node).key };
        std::mem::forget(self);
        key
    }

    pub fn bad_beside_its_new_owner(self) -> (Holder, &'static i32) {
        let key = unsafe { &(*self.node).key };
        (self, key)
    }

    #[fwyb(inline)]
    pub fn bad_inline<'a>(&self) -> &'a i32 {
        unsafe { &(*self.node).key }
    }
}

#[fwyb]
pub fn behind_two<'a>(holder: &&'a Holder) -> &'a i32 {
    unsafe { &(*holder.node).key }
}

#[fwyb]
pub fn bad_behind_a_mutable<'a>(holder: &&'a mut Holder) -> &'a i32 {
    unsafe { &(*holder.node).key }
}

#[fwyb]
pub fn of_a_node(node: &Node) -> &i32 {
    unsafe { &(*(node as *const Node)).key }
}

#[fwyb]
pub fn bad_of_a_node<'a>(node: &Node) -> &'a i32 {
    unsafe { &(*(node as *const Node)).key }
}

/// Its marker is shared, but it lends mutably.
#[intrinsic]
pub struct IterMut<'a> {
    at: *mut Node,
    marker: PhantomData<&'a u8>,
}

#[fwyb]
impl<'a> IterMut<'a> {
    pub fn next(&mut self) -> Option<&'a mut u8> {
        let at = std::mem::replace(&mut self.at, std::ptr::null_mut());
        unsafe { at.as_mut() }.map(|node| &mut node.value)
    }

    pub fn new(holder: &'a mut Holder) -> Self {
        IterMut { at: holder.node, marker: PhantomData }
    }

    pub fn bad_from_shared(holder: &'a Holder) -> Self {
        IterMut { at: holder.node, marker: PhantomData }
    }

    pub fn bad_unbounded(holder: &mut Holder) -> Option<Self> {
        Some(IterMut { at: holder.node, marker: PhantomData })
    }
}
