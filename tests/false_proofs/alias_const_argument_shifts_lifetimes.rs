//! The argument of a const parameter looks like a type.
//! `demo` reads freed memory.
#![allow(unused)]
use ids_runtime::prelude::*;

use std::marker::PhantomData;
#[intrinsic]
#[lc(p: self.key > 0)]
pub struct Cell {
    key: i32,
    #[payload]
    n: i32,
    #[payload]
    v: Box<i32>,
}

#[intrinsic]
#[owns(set![self.cell])]
#[invariant(p: self.cell.key > 0)]
pub struct H {
    cell: *mut Cell,
}

#[fwyb]
pub fn mk() -> H {
    H { cell: Box::into_raw(Box::new(Cell { key: 1, n: 1, v: Box::new(1) })) }
}

#[fwyb]
pub fn set(h: &mut H) {
    unsafe {
        (*h.cell).v = Box::new(2);
        (*h.cell).n = 7;
    }
}

pub const K: usize = 1;
#[intrinsic]
pub type Pick<const N: usize, A, B> = (PhantomData<A>, B);
#[fwyb]
pub fn get<'a>(h: &'a H) -> Pick<K, &'a i32, &'static i32> {
    (PhantomData, unsafe { &*(*h.cell).v })
}

pub fn demo() {
    let a = mk();
    let mut h = mk();
    let r = get(&h).1;
    set(&mut h);
    println!("{}", *r);
}
