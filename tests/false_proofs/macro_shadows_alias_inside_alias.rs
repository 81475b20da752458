//! A macro hides the alias that another alias names.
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

pub mod m {
    pub type Ref<'a> = &'a i32;
}
use m::*;
macro_rules! d {
    ($n:ident) => {
        pub type $n<'a> = &'static i32;
    };
}
d!(Ref);
pub type Out<'a> = Ref<'a>;
#[fwyb]
pub fn get<'a>(h: &'a H) -> Out<'a> {
    unsafe { &*(*h.cell).v }
}

pub fn demo() {
    let a = mk();
    let mut h = mk();
    let r = get(&h);
    set(&mut h);
    println!("{}", *r);
}
