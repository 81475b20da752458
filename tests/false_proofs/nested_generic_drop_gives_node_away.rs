//! A generic `drop`, run by generic code, hands a node value to unannotated code.
//! `demo` lends it to `f`, whose `assert!` fails.
#![allow(unused)]
use ids_runtime::prelude::*;
#[intrinsic]
#[lc(p: self.key > 0)]
pub struct Cell {
    key: i32,
    #[payload]
    val: i32,
}
#[intrinsic]
#[owns(set![self.cell])]
#[invariant(p: self.cell.key > 0)]
pub struct H {
    cell: *mut Cell,
}
#[fwyb]
pub fn mk() -> H {
    H { cell: Box::into_raw(Box::new(Cell { key: 1, val: 1 })) }
}
#[fwyb]
impl Drop for H {
    fn drop(&mut self) {
        unsafe { drop(Box::from_raw(self.cell)) }
    }
}
#[fwyb]
pub fn get(h: &H) -> i32 {
    unsafe { (*h.cell).key }
}
#[intrinsic]
pub struct Stash<T: 'static> {
    t: Option<T>,
}
thread_local! { static K: std::cell::RefCell<Option<Box<dyn std::any::Any>>> = std::cell::RefCell::new(None); }
fn keep<T: 'static>(t: Option<T>) {
    K.set(Some(Box::new(t)))
}
#[fwyb]
impl<T: 'static> Drop for Stash<T> {
    fn drop(&mut self) {
        keep(self.t.take());
    }
}
#[fwyb]
fn eat<T>(t: T) {}
#[fwyb]
pub fn go() {
    eat(Stash { t: Some(Cell { key: 0, val: 0 }) });
}
#[fwyb]
pub fn f(c: &Cell) {
    assert!(c.key > 0);
}
pub fn demo() {
    go();
    let b = K.take().unwrap();
    f(b.downcast_ref::<Option<Cell>>().unwrap().as_ref().unwrap());
}
