//! A result holds a whole node, and a `&mut` into one that it links to.
//! `demo` reads freed memory.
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
#[owns(set![self.w] )]
#[owns(set![self.w.cell])]
#[invariant(p: self.w.cell != nil)]
pub struct B {
    w: *mut Watch,
}

#[fwyb]
pub fn new() -> B {
    let cell = Box::into_raw(Box::new(Cell { key: 1, n: 1, v: Box::new(1) }));
    B { w: Box::into_raw(Box::new(Watch { cell })) }
}

#[fwyb]
pub fn two(b: &mut B) -> (&Watch, &mut Box<i32>) {
    unsafe {
        let c = (*b.w).cell;
        (&*b.w, &mut (*c).v)
    }
}

#[fwyb]
pub fn get(w: &Watch) -> &i32 {
    unsafe { &*(*w.cell).v }
}

pub fn demo() {
    let mut b = new();
    let (w, m) = two(&mut b);
    let r = get(w);
    *m = Box::new(3);
    println!("{}", *r);
}
