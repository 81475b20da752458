//! A comparison of T runs code that frees the compared value.
#![allow(unused, dangerous_implicit_autorefs)]
use ids_runtime::prelude::*;
#[intrinsic]
#[lc(p: self.key > 0)]
pub struct Cell<T> {
    key: i32,
    #[payload]
    v: Box<T>,
}
#[intrinsic]
#[owns(set![self.cell])]
#[invariant(p: self.cell.key > 0)]
pub struct Writer<T> {
    cell: *mut Cell<T>,
}
#[fwyb]
pub fn mk<T>(t: T) -> Writer<T> {
    Writer { cell: Box::into_raw(Box::new(Cell { key: 1, v: Box::new(t) })) }
}
#[fwyb]
pub fn set<T>(w: &mut Writer<T>, t: T) {
    unsafe {
        (*w.cell).v = Box::new(t);
    }
}
#[intrinsic]
#[lc(w: self.cell.key > 0)]
pub struct Watch<T> {
    cell: *mut Cell<T>,
}
#[intrinsic]
#[owns(set![self.w])]
#[invariant(p: self.w.cell != nil)]
pub struct Reader<T> {
    w: *mut Watch<T>,
}
#[fwyb]
pub fn sub<T>(w: &Writer<T>) -> Reader<T> {
    Reader { w: Box::into_raw(Box::new(Watch { cell: w.cell })) }
}
#[fwyb]
pub fn steady<T: Eq>(r: &Reader<T>, t: T) -> bool {
    unsafe { *(*(*r.w).cell).v == t }
}
pub struct K(i32);
impl Eq for K {}
impl PartialEq for K {
    fn eq(&self, o: &K) -> bool {
        WR.with_borrow_mut(|w| set(w.as_mut().unwrap(), K(1)));
        self.0 == o.0
    }
}
thread_local! { static WR: std::cell::RefCell<Option<Writer<K>>> = std::cell::RefCell::new(None); }
pub fn demo() {
    let w = mk(K(1));
    let r = sub(&w);
    WR.set(Some(w));
    println!("{}", steady(&r, K(1)));
}
