//! Generic code keeps a borrow of an owner, and a raw pointer gets round it.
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
pub fn look(h: &H) -> &i32 {
    unsafe { &*(*h.cell).v }
}

pub struct O<'a>(&'a i32);
pub trait Tr {
    fn o(&self) -> O<'_>;
}
impl Tr for H {
    fn o(&self) -> O<'_> {
        O(look(self))
    }
}

#[fwyb]
fn wrap<'a, X: Tr>(h: &'a X) -> O<'a> {
    X::o(h)
}

#[fwyb]
pub fn get<'a>(h: &'a mut H) -> O<'a> {
    let p = h.cell;
    let o = wrap(&*h);
    unsafe {
        (*p).v = Box::new(3);
    }
    o
}

pub fn demo() {
    let mut h = mk();
    let r = get(&mut h).0;
    println!("{}", *r);
}
