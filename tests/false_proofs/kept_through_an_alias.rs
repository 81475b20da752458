//! An alias hides the `'static` that lets a callee keep its argument.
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
type Forever = &'static i32;
fn keep(r: Forever) {
    stash(r)
}

#[fwyb]
pub fn put(h: &Holder) {
    let r = unsafe { &(*h.cell).key };
    keep(r);
}

pub fn demo() {
    let h = holder();
    put(&h);
    drop(h);
    println!("{}", *KEPT.get().unwrap());
}
