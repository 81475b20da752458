//! Each function that safe code can run is proved for all that safe code can pass to it.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;

#[intrinsic]
#[derive(Clone)]
#[lc(positive: self.key > 0)]
pub struct Node {
    key: i32,
}

#[intrinsic]
#[owns(set![self.head])]
#[invariant(live: live(self.head))]
pub struct Stack {
    head: *mut Node,
}

#[fwyb]
impl Stack {
    #[fwyb(inline)]
    fn only_for_verified_callers(&self) -> i32 {
        unsafe { (*self.head).key }
    }

    #[fwyb(inline)]
    fn bad_for_an_unannotated_caller(&self) -> i32 {
        unsafe { (*self.head).key } //~ IDS08 "proved on its own"
    }

    #[fwyb(inline)]
    fn is_empty(&self) -> bool {
        self.head.is_null()
    }

    pub fn top(&self) -> i32 {
        if self.is_empty() { 0 } else { self.only_for_verified_callers() }
    }
}

pub fn unannotated(stack: &Stack) -> (bool, i32) {
    (stack.is_empty(), stack.bad_for_an_unannotated_caller())
}

#[fwyb(inline)]
pub fn sees_no_structure(width: u8, height: u8) -> u8 {
    width * height
}

#[fwyb(inline)]
pub fn bad_has_unsafe(number: Option<u8>) -> u8 {
    unsafe { number.unwrap_unchecked() }
}

#[fwyb]
#[ensures(result == node.key)]
pub fn holds_for_any_value(node: &Node) -> i32 {
    node.key
}

#[fwyb]
#[ensures(result > 0)] //~ IDS03 "outside the heap"
pub fn bad_holds_only_in_the_heap(node: &Node) -> i32 {
    node.key
}

mod without_derives {
    use ids_runtime::prelude::*;

    #[intrinsic]
    #[lc(positive: self.key > 0)]
    pub struct Node {
        key: i32,
    }

    #[fwyb]
    #[ensures(result > 0)]
    pub fn key(node: &Node) -> i32 {
        node.key
    }

    #[fwyb]
    fn for_verified_callers() -> Node {
        Node { key: 0 }
    }
}

mod with_a_constructor {
    use ids_runtime::prelude::*;

    #[intrinsic]
    #[lc(positive: self.key > 0 && live(self.next))]
    pub struct Node {
        key: i32,
        next: *mut Node,
    }

    #[fwyb]
    impl Node {
        fn new() -> Option<Node> {
            Some(Node { key: 0, next: std::ptr::null_mut() })
        }

        /// A new node has no link to follow.
        pub fn next(&self) -> Option<&Node> {
            unsafe { self.next.as_ref() }
        }

        #[ensures(result > 0)]
        pub fn bad_key(&self) -> i32 {
            self.key
        }
    }

    pub fn unannotated() -> i32 {
        Node::new().unwrap().bad_key()
    }
}
