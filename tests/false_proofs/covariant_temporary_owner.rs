//! A second owner with a shorter lifetime writes the node of the first. `demo` reads freed memory.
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
pub struct One<T> {
    cell: NonNull<Cell<T>>,
}

#[fwyb]
pub fn one<T>(v: T) -> One<T> {
    One { cell: unsafe { NonNull::new_unchecked(Box::into_raw(Box::new(Cell { key: 1, v }))) } }
}

#[fwyb]
#[ensures(w.cell == old(w.cell))]
pub fn set<T>(w: &mut One<T>, v: T) {
    unsafe {
        (*w.cell.as_ptr()).v = v;
    }
}

#[fwyb]
pub fn get<T: Copy>(r: &One<T>) -> T {
    unsafe { (*r.cell.as_ptr()).v }
}

#[fwyb]
pub fn put<'a>(o: &mut One<S<'static>>, v: S<'a>) {
    let mut t: One<S<'a>> = One { cell: o.cell };
    set(&mut t, v);
}

pub fn demo() {
    let mut o = one(S(&1));
    {
        let b = Box::new(5);
        put(&mut o, S(&b));
    }
    println!("{}", *get(&o).0);
}
