//! A leaked node links into an owner that generic code has put in a static.
//! `demo` reads freed memory.
#![allow(unused)]
use ids_runtime::prelude::*;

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

#[intrinsic]
#[lc(w: self.cell != nil && self.cell.key > 0)]
pub struct Watch {
    cell: *mut Cell,
}
thread_local!(static T: std::cell::RefCell<Option<Box<dyn std::any::Any>>> = None.into());
fn tick() {
    if let Some(mut b) = T.take() {
        set(b.downcast_mut::<H>().unwrap());
    }
}

fn keep<X: 'static>(x: X) {
    T.set(Some(Box::new(x)));
}

#[fwyb]
fn stash<X: 'static>(x: X) {
    keep(x)
}

#[fwyb]
pub fn one() -> &'static Watch {
    let cell = Box::into_raw(Box::new(Cell { key: 1, n: 1, v: Box::new(1) }));
    let w = Box::into_raw(Box::new(Watch { cell }));
    stash(H { cell });
    unsafe { &*w }
}

#[fwyb]
pub fn get(w: &Watch) -> &i32 {
    unsafe { &*(*w.cell).v }
}

pub fn demo() {
    let r = get(one());
    tick();
    println!("{}", *r);
}
