//! A pointer writes past an owner that a callee lent to generic code, which kept it in a static.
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
thread_local! { static KEPT: std::cell::Cell<Option<&'static i32>> = std::cell::Cell::new(None); }
fn stash(r: &'static i32) {
    KEPT.set(Some(r))
}
pub trait Tr {
    fn o(&'static self);
}
impl Tr for Writer {
    fn o(&'static self) {
        stash(look(self))
    }
}
#[fwyb]
fn wrap<X: Tr>(h: &'static X) {
    X::o(h);
}
#[fwyb]
#[ensures(h.cell == old(h.cell))]
fn plain(h: &'static mut Writer) {
    wrap(&*h);
}
#[fwyb]
pub fn get(h: &'static mut Writer) {
    let p = h.cell;
    plain(h);
    unsafe {
        (*p).v = Box::new(3);
    }
}
pub fn demo() {
    get(Box::leak(Box::new(mk())));
    println!("{}", KEPT.get().unwrap());
}
