//! A derived `Clone` copies a pointer that an alias hides. `demo` frees a node twice.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
#[lc(positive: self.key > 0)]
pub struct Cell {
    key: i32,
}

#[intrinsic]
pub type Link = *mut Cell;

#[intrinsic]
#[derive(Clone)]
pub struct Slot {
    key: i32,
}

#[intrinsic]
#[derive(Clone)]
#[owns(set![self.cell])]
#[invariant(present: self.cell.key > 0)]
pub struct Both {
    #[arena]
    v: Vec<Slot>,
    cell: Link,
}

#[fwyb]
pub fn new() -> Both {
    Both { v: Vec::new(), cell: Box::into_raw(Box::new(Cell { key: 1 })) }
}

#[fwyb]
impl Drop for Both {
    fn drop(&mut self) {
        unsafe { drop(Box::from_raw(self.cell)) }
    }
}

pub fn demo() {
    let a = new();
    let b = a.clone();
}
