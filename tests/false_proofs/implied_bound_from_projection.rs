//! `&'a X::A<'b>` does not say that `'b` outlives `'a`.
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

pub trait G {
    type A<'x>;
}
impl G for u8 {
    type A<'x> = u8;
}

#[fwyb]
pub fn get<'a, 'b, X: G>(h: &'b H, t: &'a X::A<'b>) -> &'a i32 {
    unsafe { &*(*h.cell).v }
}

pub fn demo() {
    let a = mk();
    let mut h = mk();
    let r = get::<u8>(&h, &0);
    set(&mut h);
    println!("{}", *r);
}
