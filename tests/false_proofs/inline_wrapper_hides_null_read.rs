//! A public `inline` function has no `unsafe` of its own, but inlines one that has.
//! `inner` reads through null.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
#[lc(positive: self.key > 0)]
pub struct Cell {
    key: i32,
}

#[intrinsic]
#[owns(set![self.cell])]
#[invariant(present: self.cell.key > 0)]
pub struct Holder {
    cell: *mut Cell,
}

#[fwyb]
impl Drop for Holder {
    fn drop(&mut self) {
        unsafe { drop(Box::from_raw(self.cell)) }
    }
}

#[fwyb(inline)]
fn inner() -> i32 {
    let p: *mut Cell = std::ptr::null_mut();
    unsafe { (*p).key }
}

#[fwyb(inline)]
pub fn go() -> i32 {
    inner()
}

pub fn demo() {
    println!("{}", go());
}
