//! A callee writes through a shared borrow of an owner whose lifetime was shortened.
//! `demo` reads freed memory.
#![allow(unused)]
use ids_runtime::prelude::*;

use std::ptr::NonNull;
#[derive(Clone, Copy)]
pub struct S<'a>(&'a i32);
#[intrinsic]
#[lc(p: self.key > 0)]
pub struct Cell<T> {
    key: i32,
    #[payload]
    v: T,
}

#[intrinsic]
#[owns(set![self.cell])]
#[invariant(p: self.cell.key > 0)]
pub struct H<T> {
    cell: NonNull<Cell<T>>,
}

#[fwyb]
pub fn mk<T>(v: T) -> H<T> {
    H { cell: unsafe { NonNull::new_unchecked(Box::into_raw(Box::new(Cell { key: 1, v }))) } }
}

#[fwyb]
pub fn get<T: Copy>(h: &H<T>) -> T {
    unsafe { (*h.cell.as_ptr()).v }
}

#[fwyb]
#[modifies(set![h.cell])]
unsafe fn wr<T: Copy>(h: &H<T>, v: T) {
    unsafe {
        (*h.cell.as_ptr()).v = v;
    }
}

#[fwyb]
pub fn put<'a>(h: &mut H<S<'static>>, s: S<'a>) {
    unsafe { wr(&*h, s) }
}

pub fn demo() {
    let mut h = mk(S(&1));
    {
        let b = Box::new(1);
        put(&mut h, S(&b));
    }
    let r = get(&h).0;
    println!("{}", *r);
}
