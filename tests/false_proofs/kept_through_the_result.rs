//! A callee's result type makes the lifetime of its parameter `'static`.
//! `demo` reads freed memory.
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
static KEPT: std::sync::Mutex<Option<&'static i32>> = std::sync::Mutex::new(None);
fn stash(r: &'static i32) {
    *KEPT.lock().unwrap() = Some(r);
}

pub struct Key(i32);
use std::marker::PhantomData;
fn keep<'a>(r: &'a i32) -> PhantomData<&'static &'a ()> {
    stash(r);
    PhantomData
}

#[fwyb]
pub fn put(h: &Holder) {
    keep(unsafe { &(*h.cell).key });
}

pub fn demo() {
    let h = holder();
    put(&h);
    drop(h);
    println!("{}", *KEPT.lock().unwrap().unwrap());
}
