//! A callee leaks a node and returns a reference into it, and its caller gives it a new owner.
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
pub fn holder() -> Holder {
    Holder { cell: Box::into_raw(Box::new(Cell { key: 1 })) }
}

#[fwyb]
impl Drop for Holder {
    fn drop(&mut self) {
        unsafe { drop(Box::from_raw(self.cell)) }
    }
}

#[fwyb]
pub fn both(h: Holder) -> (Holder, &'static i32) {
    let p = h.cell;
    let r = leak(h);
    (Holder { cell: p }, r)
}

#[fwyb]
#[ensures(live(h.cell) && h.cell.key > 0)]
fn leak(h: Holder) -> &'static i32 {
    let p = h.cell;
    std::mem::forget(h);
    unsafe { &(*p).key }
}

pub fn demo() {
    let (h, r) = both(holder());
    drop(h);
    println!("{}", *r);
}
