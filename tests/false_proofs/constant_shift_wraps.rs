//! `{3<<7}` as a u8 argument is 384 to the verifier and 128 to rustc: use after free.
#![allow(unused)]
use ids_runtime::prelude::*;
#[intrinsic]
#[lc(t: true)]
pub struct Node {
    #[payload]
    v: u8,
    next: *mut Node,
}
#[fwyb(inline)]
fn node() -> *mut Node {
    Box::into_raw(Box::new(Node { v: 1, next: std::ptr::null_mut() }))
}
#[fwyb]
#[ensures(result==N)]
fn g<const N: u8>() -> u8 {
    N
}
#[fwyb]
pub fn t() {
    let p = node();
    let n = g::<{ 3 << 7 }>();
    if n == 128 {
        unsafe {
            drop(Box::from_raw(p));
        }
    }
    let v = unsafe { (*p).v };
    assert!(v == 1);
}
pub fn demo() {
    t()
}
