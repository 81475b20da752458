//! Printing a value keeps the `&'static` in its field.
//! `demo` reads freed memory.
#![allow(unused)]
use ids_runtime::prelude::*;

use std::fmt;
#[intrinsic]
#[lc(p: self.key > 0)]
pub struct Cell {
    key: i32,
    #[payload]
    val: Key,
}

pub struct Key(i32);
#[intrinsic]
#[owns(set![self.cell])]
#[invariant(p: self.cell.key > 0)]
pub struct H {
    cell: *mut Cell,
}

#[fwyb]
pub fn mk(val: Key) -> H {
    H { cell: Box::into_raw(Box::new(Cell { key: 1, val })) }
}

#[fwyb]
impl Drop for H {
    fn drop(&mut self) {
        unsafe { drop(Box::from_raw(self.cell)) }
    }
}
thread_local! { static KEPT: std::cell::Cell<Option<&'static i32>> = std::cell::Cell::new(None); }

fn stash(r: &'static i32) {
    KEPT.set(Some(r))
}

#[intrinsic]
pub struct W {
    r: &'static i32,
}
impl fmt::Display for W {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        stash(self.r);
        Ok(())
    }
}

#[fwyb]
pub fn put(h: &H) {
    let r = unsafe { &(*h.cell).key };
    let w = W { r };
    println!("{}", w);
}

pub fn demo() {
    let h = mk(Key(1));
    put(&h);
    drop(h);
    println!("{}", *KEPT.get().unwrap());
}
