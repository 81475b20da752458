//! A `self` by value gives the result no lifetime, even if `Self` is a reference.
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

pub trait Get {
    fn get(self, o: &u8) -> &i32;
}

#[fwyb]
impl<'a> Get for &'a Holder {
    fn get(self, o: &u8) -> &i32 {
        unsafe { &(*self.cell).key }
    }
}

pub fn demo() {
    let h = holder();
    let r = Get::get(&h, &0);
    drop(h);
    println!("{}", *r);
}
