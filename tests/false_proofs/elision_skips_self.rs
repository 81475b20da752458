//! The result has the hidden lifetime of `Chars`, not the one inside `Self`.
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

pub struct Tok<'a>(&'a u8);
#[intrinsic]
pub type Al<'a> = u8;
#[intrinsic]
pub struct View<'a> {
    h: &'a H,
}

#[fwyb]
impl<'a> View<'a> {
    pub fn get(v: Self, o: std::str::Chars) -> &i32 {
        unsafe { &*(*v.h.cell).v }
    }
}

pub fn demo() {
    let a = mk();
    let mut h = mk();
    let r = View::get(View { h: &h }, "".chars());
    set(&mut h);
    println!("{}", *r);
}
