//! An inverse reads a link that safe code may write. `second` follows a wild pointer.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
#[lc(counted: self.n >= 0)]
pub struct Node {
    n: i32,
    #[payload]
    next: *mut Node,
    #[ghost(inverse(next))]
    prev: Ptr<Node>,
}

#[intrinsic]
#[owns(set![self.head])]
#[invariant(present: self.head.n >= 0)]
pub struct List {
    head: *mut Node,
}

#[fwyb]
impl List {
    pub fn new() -> List {
        List { head: Box::into_raw(Box::new(Node { n: 0, next: std::ptr::null_mut() })) }
    }

    #[fwyb(inline)]
    pub fn next_mut(&mut self) -> &mut *mut Node {
        unsafe { &mut (*self.head).next }
    }

    pub fn second(&self) -> i32 {
        let next = unsafe { (*self.head).next };
        if next.is_null() { 0 } else { unsafe { (*next).n } }
    }
}

pub fn demo() {
    let mut list = List::new();
    *list.next_mut() = std::ptr::dangling_mut();
    println!("{}", list.second());
}
