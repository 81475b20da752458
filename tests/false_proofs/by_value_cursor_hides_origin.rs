//! The result has the lifetime of one owner, and comes from a cursor into another.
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

#[fwyb]
pub fn set(h: &mut H) {
    unsafe {
        (*h.cell).v = Box::new(2);
        (*h.cell).n = 7;
    }
}

#[intrinsic]
#[invariant(p: self.p == self.h.cell)]
pub struct Cur<'b> {
    h: &'b H,
    p: *mut Cell,
}

#[fwyb]
pub fn cur<'b>(h: &'b H) -> Cur<'b> {
    Cur { h, p: h.cell }
}

#[fwyb]
pub fn get<'a, 'b>(a: &'a H, c: Cur<'b>) -> &'a i32 {
    unsafe { &*(*c.p).v }
}

pub fn demo() {
    let a = mk();
    let mut h = mk();
    let r = get(&a, cur(&h));
    set(&mut h);
    println!("{}", *r);
}
