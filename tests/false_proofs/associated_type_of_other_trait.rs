//! `<Self as Long>::Out` is not the `Out` of this impl. `demo` reads freed memory.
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

pub trait Long {
    type Out;
}

impl<'a> Long for &'a Holder {
    type Out = &'static i32;
}

pub trait Get: Long {
    type Out;
    fn get(self) -> <Self as Long>::Out;
}

#[fwyb]
impl<'a> Get for &'a Holder {
    type Out = &'a i32;
    fn get(self) -> <Self as Long>::Out {
        unsafe { &(*self.cell).key }
    }
}

pub fn demo() {
    let h = holder();
    let r = Get::get(&h);
    drop(h);
    println!("{}", *r);
}
