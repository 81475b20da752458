//! Safe code calls a public `inline` function, which follows a null pointer.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
#[lc(positive: self.key > 0)]
pub struct Cell {
    key: i32,
}

#[intrinsic]
#[owns(set![self.head])]
#[invariant(live: live(self.head))]
pub struct Stack {
    head: *mut Cell,
}

#[fwyb]
impl Stack {
    pub fn new() -> Stack {
        Stack { head: std::ptr::null_mut() }
    }

    #[fwyb(inline)]
    pub fn top(&self) -> i32 {
        unsafe { (*self.head).key }
    }
}

pub fn demo() {
    println!("{}", Stack::new().top());
}
