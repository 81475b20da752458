//! An alias in a callee's result makes the lifetime of its parameter `'static`.
//! `demo` reads freed memory.
#![allow(unused)]
use ids_runtime::prelude::*;

use std::marker::PhantomData;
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
type Wit<'a> = PhantomData<&'static &'a u8>;
#[fwyb]
fn keep(r: &i32) -> Wit {
    stash(r);
    PhantomData
}

#[fwyb]
pub fn put(h: &H) {
    let r = unsafe { &(*h.cell).key };
    let _w = keep(r);
}

pub fn demo() {
    let h = mk(Key(1));
    put(&h);
    drop(h);
    println!("{}", *KEPT.get().unwrap());
}
