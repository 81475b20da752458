//! The header of an `impl Neg` lets `-` keep its operand.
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
pub struct W<'a> {
    r: &'a i32,
}
impl std::ops::Neg for W<'static> {
    type Output = u8;
    fn neg(self) -> u8 {
        stash(self.r);
        0
    }
}

#[fwyb]
pub fn put(h: &Holder) {
    let r = unsafe { &(*h.cell).key };
    let _x: u8 = -W { r };
}

pub fn demo() {
    let h = holder();
    put(&h);
    drop(h);
    println!("{}", *KEPT.get().unwrap());
}
