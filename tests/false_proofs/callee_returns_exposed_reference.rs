//! An unsafe callee returns a reference into a foreign node, which other code frees.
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
#[lc(w: self.cell.key > 0)]
pub struct Watch {
    cell: *mut Cell,
}
#[intrinsic]
#[owns(set![self.w])]
#[invariant(p: self.w.cell != nil)]
pub struct Reader {
    w: *mut Watch,
}
#[fwyb]
pub fn sub(w: &Writer) -> Reader {
    Reader { w: Box::into_raw(Box::new(Watch { cell: w.cell })) }
}
thread_local! { static WR: std::cell::RefCell<Option<Writer>> = std::cell::RefCell::new(None); }
fn poke() {
    WR.with_borrow_mut(|w| set(w.as_mut().unwrap()))
}
#[fwyb]
unsafe fn peek(r: &Reader) -> &i32 {
    unsafe { &*(*(*r.w).cell).v }
}
#[fwyb]
pub fn steady(r: &Reader) -> i32 {
    let x = unsafe { peek(r) };
    poke();
    *x
}
pub fn demo() {
    let w = mk();
    let r = sub(&w);
    WR.set(Some(w));
    println!("{:?}", steady(&r));
}
