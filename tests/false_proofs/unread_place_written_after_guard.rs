//! An unread place is made unknown before a guard reads it, and written after; a proved assert fails.
#![allow(unused, unconditional_panic, non_camel_case_types)]
use ids_runtime::prelude::*;
macro_rules! info {
    ($it:expr) => {
        $it
    };
}
#[fwyb]
pub fn f() {
    let mut x: u8 = 1;
    let mut y: u8 = 0;
    match info!(x) {
        _ if {
            y = x;
            false
        } => {}
        ref mut r => {
            *r = 9_u8;
        }
    }
    assert!(x == y);
}
pub fn demo() {
    f()
}
