//! An `open` generic function drops an invalid owner. `demo` frees a node twice.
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

#[fwyb(open)]
fn discard<T>(value: T) {}

#[fwyb]
pub fn demo() {
    let h = holder();
    unsafe { drop(Box::from_raw(h.cell)) };
    discard(h);
}
