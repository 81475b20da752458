//! A postcondition says that a node behind a ghost link is unchanged, and other code changes it.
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
#[intrinsic]
#[lc(w: self.g.key > 0)]
pub struct Watch {
    k: i32,
    #[ghost]
    g: Ptr<Cell>,
}
#[intrinsic]
#[owns(set![self.w])]
#[invariant(p: self.w.k == 0)]
pub struct Reader {
    w: *mut Watch,
}
#[fwyb]
#[ensures(result.w.g == w.cell)]
pub fn sub(w: &Writer) -> Reader {
    let x = Box::into_raw(Box::new(Watch { k: 0 }));
    ghost! { x.g = w.cell; }
    Reader { w: x }
}
#[fwyb]
#[ensures(result == w.cell.key)]
pub fn key(w: &Writer) -> i32 {
    unsafe { (*w.cell).key }
}
thread_local! { static WR: std::cell::RefCell<Option<Writer>> = std::cell::RefCell::new(None); }
fn poke() {
    WR.with_borrow_mut(|w| set(w.as_mut().unwrap()))
}
#[fwyb]
#[ensures(r.w.g.key == old(r.w.g.key))]
pub fn steady(r: &Reader) {
    poke();
}
pub fn demo() {
    let w = mk();
    let r = sub(&w);
    let a = key(&w);
    WR.set(Some(w));
    steady(&r);
    assert_eq!(a, key(&WR.take().unwrap()));
}
