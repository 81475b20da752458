//! Safe code shortens the lifetime in a covariant owner, whose node another owner reads.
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
pub struct Writer<T> {
    cell: NonNull<Cell<T>>,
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
pub fn channel<T>(v: T) -> (Writer<T>, Reader<T>) {
    let cell = Box::into_raw(Box::new(Cell { key: 1, v }));
    (
        Writer { cell: unsafe { NonNull::new_unchecked(cell) } },
        Reader { w: Box::into_raw(Box::new(Watch { cell })) },
    )
}

#[fwyb]
pub fn set<T: Copy>(w: &mut Writer<T>, v: T) {
    unsafe {
        (*w.cell.as_ptr()).v = v;
    }
}

#[fwyb]
pub fn get<T: Copy>(r: &Reader<T>) -> T {
    unsafe { (*(*r.w).cell).v }
}

pub fn demo() {
    let (w, r): (Writer<S<'static>>, Reader<S<'static>>) = channel(S(&1));
    {
        let b = Box::new(5);
        let mut w: Writer<S<'_>> = w;
        set(&mut w, S(&b));
    }
    println!("{}", *get(&r).0);
}
