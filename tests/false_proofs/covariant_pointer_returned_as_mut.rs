//! A callee that changes nothing shortens a node's lifetime through `NonNull`, and returns a `*mut`.
//! `put` stores a short borrow through it, and `demo` reads freed memory.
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
    cell: *mut Cell<T>,
}
#[fwyb]
pub fn one<T>(v: T) -> One<T> {
    One { cell: Box::into_raw(Box::new(Cell { key: 1, v })) }
}
#[fwyb]
pub fn get<T: Copy>(r: &One<T>) -> T {
    unsafe { (*r.cell).v }
}
pub fn demo() {
    let mut o = one(S(&1));
    {
        let b = Box::new(5);
        put(&mut o, S(&b));
    }
    println!("{}", *get(&o).0);
}
#[fwyb]
#[ensures(result == o.cell)]
fn shorten<'a>(o: &One<S<'static>>) -> *mut Cell<S<'a>> {
    let q: NonNull<Cell<S<'a>>> = unsafe { NonNull::new_unchecked(o.cell) };
    q.as_ptr()
}
#[fwyb]
pub fn put<'a>(o: &mut One<S<'static>>, v: S<'a>) {
    let q = shorten(o);
    unsafe {
        (*q).v = v;
    }
}
