//! An array of length `(1<<63)<<1` has 2^64 elements to the verifier and none to rustc: index out of bounds.
#![allow(unused)]
use ids_runtime::prelude::*;
#[fwyb]
pub fn t(i: usize) -> u8 {
    let a = [0u8; { (1 << 63) << 1 }];
    a[i]
}
pub fn demo() {
    t(5);
}
