//! A pointer inside an owner without nodes reads what was written at a shorter lifetime.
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
#[ensures(h.cell == old(h.cell))]
pub fn set<T: Copy>(h: &mut H<T>, v: T) {
    unsafe {
        (*h.cell.as_ptr()).v = v;
    }
}

#[intrinsic]
#[invariant(t: true)]
pub struct Tok<T> {
    p: *mut Cell<T>,
}

#[fwyb]
#[ensures(result.p == h.cell)]
fn tok<T>(h: &H<T>) -> Tok<T> {
    Tok { p: h.cell.as_ptr() }
}

#[fwyb]
#[requires(t.p != nil && live(t.p))]
unsafe fn read<T: Copy>(t: &Tok<T>) -> T {
    unsafe { (*t.p).v }
}

#[fwyb]
pub fn extend<'a>(h: H<S<'static>>, v: S<'a>) -> S<'static> {
    let t = tok(&h);
    let mut g: H<S<'a>> = h;
    set(&mut g, v);
    unsafe { read(&t) }
}

pub fn demo() {
    let b = Box::new(5);
    let s = extend(mk(S(&1)), S(&b));
    drop(b);
    println!("{}", *s.0);
}
