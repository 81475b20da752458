//! The `'static` that lets a verified callee keep a reference stands in a field.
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
thread_local! { static KEPT: std::cell::Cell<Option<&'static i32>> = std::cell::Cell::new(None); }

fn stash(r: &'static i32) {
    KEPT.set(Some(r))
}

#[intrinsic]
pub struct W {
    r: &'static i32,
}
#[fwyb]
fn keep(w: W) {
    stash(w.r)
}

#[fwyb]
pub fn put(h: &Holder) {
    let r = unsafe { &(*h.cell).key };
    keep(W { r });
}

pub fn demo() {
    let h = holder();
    put(&h);
    drop(h);
    println!("{}", *KEPT.get().unwrap());
}
