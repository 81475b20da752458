//! `self: Self` gives the result no lifetime, and `self: &Self` does. `demo` reads freed memory.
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
impl Holder {
    pub fn key(self: &Self, o: &u8) -> &i32 {
        unsafe { &(*self.cell).key }
    }
}

pub trait Get {
    fn get(self: Self, o: &mut u8) -> &i32;
}

#[fwyb]
impl<'a> Get for &'a mut Holder {
    fn get(self: Self, o: &mut u8) -> &i32 {
        unsafe { &(*self.cell).key }
    }
}

pub fn demo() {
    let mut h = holder();
    let mut o = 0;
    let r = Get::get(&mut h, &mut o);
    drop(h);
    println!("{}", *r);
}
