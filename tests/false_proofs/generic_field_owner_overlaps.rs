//! An owner shares a node with the owner in its field of type `T`. `put` reads freed memory.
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
#[owns(set![self.cursor])]
#[invariant(present: self.cursor.key > 0)]
pub struct Outer<T> {
    cursor: *mut Cell,
    inner: T,
}

#[fwyb]
pub fn wrap(inner: Holder) -> Outer<Holder> {
    Outer { cursor: inner.cell, inner }
}

#[fwyb]
#[ensures(result > 0)]
pub fn put<T>(outer: &mut Outer<T>, value: T) -> i32 {
    outer.inner = value;
    unsafe { (*outer.cursor).key }
}

pub fn demo() {
    let mut o = wrap(holder());
    println!("{}", put(&mut o, holder()));
}
