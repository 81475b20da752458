//! A guard runs code that changes the foreign node being matched. `demo` panics.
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
pub fn steady(r: &Reader) {
    unsafe {
        match (*(*r.w).cell).key {
            n @ 1
                if {
                    poke();
                    true
                } =>
            {
                assert!(n == 1)
            }
            _ => {}
        }
    }
}

pub fn demo() {
    let w = mk();
    let r = sub(&w);
    WR.set(Some(w));
    steady(&r);
}
