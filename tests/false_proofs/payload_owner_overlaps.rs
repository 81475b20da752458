//! An owner shares a node with the owner in its payload, which safe code replaces. `get` reads
//! freed memory.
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
pub struct Outer {
    cursor: *mut Cell,
    #[payload]
    pub inner: Holder,
}

#[fwyb]
pub fn wrap(inner: Holder) -> Outer {
    Outer { cursor: inner.cell, inner }
}

#[fwyb]
#[ensures(result > 0)]
pub fn get(outer: &Outer) -> i32 {
    unsafe { (*outer.cursor).key }
}

pub fn demo() {
    let mut o = wrap(holder());
    o.inner = holder();
    println!("{}", get(&o));
}
