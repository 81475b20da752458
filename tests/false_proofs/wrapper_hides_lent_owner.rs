//! A wrapper without type parameters lends an owner to generic code, and its caller writes past the kept borrow.
#![allow(unused, dangerous_implicit_autorefs)]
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
pub struct Writer {
    cell: *mut Cell,
}
#[fwyb]
pub fn mk() -> Writer {
    Writer { cell: Box::into_raw(Box::new(Cell { key: 1, n: 1, v: Box::new(1) })) }
}
#[fwyb]
pub fn set(w: &mut Writer) {
    unsafe {
        (*w.cell).key = 2;
        (*w.cell).v = Box::new(2);
    }
}
#[fwyb]
pub fn look(h: &Writer) -> &i32 {
    unsafe { &*(*h.cell).v }
}
pub struct O<'a>(&'a i32);
pub trait Tr {
    fn o(&self) -> O<'_>;
}
impl Tr for Writer {
    fn o(&self) -> O<'_> {
        O(look(self))
    }
}
#[fwyb]
fn wrap<'a, X: Tr>(h: &'a X) -> O<'a> {
    X::o(h)
}
#[fwyb]
#[ensures(h.cell == old(h.cell))]
fn plain<'a>(h: &'a mut Writer) -> O<'a> {
    wrap(&*h)
}
#[fwyb]
pub fn get<'a>(h: &'a mut Writer) -> O<'a> {
    let p = h.cell;
    let o = plain(h);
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
