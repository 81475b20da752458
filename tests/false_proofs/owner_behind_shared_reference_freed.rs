//! A by-value owner lends `&` to another owner, whose node is freed. `demo` frees it again.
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

#[intrinsic]
#[invariant(counted: self.steps >= 0)]
pub struct Iter<T> {
    over: T,
    steps: i32,
}

#[fwyb]
pub fn iter<T>(over: T) -> Iter<T> {
    Iter { over, steps: 0 }
}

#[fwyb]
pub fn finish(iter: Iter<&Holder>) {
    unsafe { drop(Box::from_raw(iter.over.cell)) }
}

pub fn demo() {
    let h = holder();
    finish(iter(&h));
}
