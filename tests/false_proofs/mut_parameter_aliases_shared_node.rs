//! A `&mut` parameter leads into a node that another parameter links to. `steady` panics.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
#[lc(p: self.key > 0)]
pub struct Cell {
    key: i32,
    #[payload]
    n: i32,
    #[payload]
    v: Box<i32>,
}

#[intrinsic]
#[owns(set![self.cell])]
#[invariant(p: self.cell.key > 0)]
pub struct H {
    cell: *mut Cell,
}

#[fwyb]
pub fn mk() -> H {
    H { cell: Box::into_raw(Box::new(Cell { key: 1, n: 1, v: Box::new(1) })) }
}

#[intrinsic]
#[lc(w: self.cell != nil && self.cell.key > 0)]
pub struct Watch {
    cell: *mut Cell,
}

#[intrinsic]
#[owns(set![self.w])]
#[invariant(p: self.w.cell != nil)]
pub struct R {
    w: *mut Watch,
}

#[fwyb]
pub fn watch(h: &H) -> R {
    R { w: Box::into_raw(Box::new(Watch { cell: h.cell })) }
}

#[fwyb]
pub fn lend(h: &mut H) -> &mut i32 {
    unsafe { &mut (*h.cell).n }
}

#[fwyb]
pub fn steady(r: &R, m: &mut i32) {
    let b = unsafe { (*(*r.w).cell).n };
    *m = 9;
    assert!(unsafe { (*(*r.w).cell).n } == b);
}

pub fn demo() {
    let mut h = mk();
    let r = watch(&h);
    steady(&r, lend(&mut h));
}
