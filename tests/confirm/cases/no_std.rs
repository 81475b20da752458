//! A crate without `std`, whose `panic!` is another macro.
#![no_std]

extern crate alloc;

use alloc::boxed::Box;
use ids_runtime::prelude::*;

#[intrinsic]
pub struct Node {
    key: u8,
    next: *mut Node,
}

#[fwyb(may_panic)]
fn leaf(key: u8) -> *mut Node {
    if key == 0 {
        panic!("{key}");
    }
    Box::into_raw(Box::new(Node { key, next: core::ptr::null_mut() }))
}
