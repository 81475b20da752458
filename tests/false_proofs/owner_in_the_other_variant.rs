//! Two variants have a field `0`, and generic code can take the owner in one of them.
//! `key` reads freed memory.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
#[lc(positive: self.key > 0)]
pub struct Cell {
    key: i32,
}

#[intrinsic]
#[owns(set![self.cell])]
#[invariant(present: self.cell.key > 0)]
pub struct Holder {
    cell: *mut Cell,
}

#[fwyb]
pub fn holder() -> Holder {
    Holder { cell: Box::into_raw(Box::new(Cell { key: 1 })) }
}

#[fwyb]
impl Drop for Holder {
    fn drop(&mut self) {
        unsafe { drop(Box::from_raw(self.cell)) }
    }
}

#[intrinsic]
pub enum E<T> {
    A(Holder),
    B(T),
    N,
}

#[intrinsic]
#[owns(set![self.p])]
#[invariant(i: self.p.key > 0)]
pub struct O<T> {
    p: *mut Cell,
    e: E<T>,
}

#[fwyb]
pub fn new() -> O<Holder> {
    let h = holder();
    O { p: h.cell, e: E::B(h) }
}

#[fwyb]
pub fn take<T>(o: &mut O<T>) -> Option<T> {
    if let E::B(_) = &o.e {
        if let E::B(t) = std::mem::replace(&mut o.e, E::N) {
            return Some(t);
        }
    }
    None
}

#[fwyb]
pub fn key<T>(o: &O<T>) -> i32 {
    unsafe { (*o.p).key }
}

pub fn demo() {
    let mut o = new();
    take(&mut o);
    println!("{}", key(&o));
}
