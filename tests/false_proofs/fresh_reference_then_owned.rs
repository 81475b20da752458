//! A callee returns a reference into a new node, to which its caller gives an owner.
//! `demo` reads freed memory.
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

#[fwyb]
#[ensures(fresh(result.0) && result.0 != nil)]
fn both() -> (*mut Cell, &'static i32) {
    let p = Box::into_raw(Box::new(Cell { key: 1 }));
    (p, unsafe { &(*p).key })
}

#[fwyb]
pub fn f() -> (Holder, &'static i32) {
    let (p, r) = both();
    (Holder { cell: p }, r)
}

pub fn demo() {
    let (h, r) = f();
    drop(h);
    println!("{}", *r);
}
