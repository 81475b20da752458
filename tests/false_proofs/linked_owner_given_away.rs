//! A callee builds a second owner that links into the first, and gives it to generic code.
//! `demo` reads freed memory.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
#[lc(p: self.key > 0)]
pub struct Cell {
    key: i32,
    #[payload]
    v: Box<i32>,
}

#[intrinsic]
#[owns(set![self.cell])]
#[invariant(p: self.cell.key > 0)]
pub struct Writer {
    cell: *mut Cell,
}

#[fwyb]
pub fn mk() -> Writer {
    Writer { cell: Box::into_raw(Box::new(Cell { key: 1, v: Box::new(1) })) }
}

#[fwyb]
pub fn set(w: &mut Writer) {
    unsafe {
        (*w.cell).v = Box::new(2);
    }
}

#[intrinsic]
#[lc(w: self.cell != nil && self.cell.key > 0)]
pub struct Watch {
    cell: *mut Cell,
}

#[intrinsic]
#[owns(set![self.w])]
#[invariant(p: self.w == nil || self.w.cell != nil)]
pub struct Reader {
    w: *mut Watch,
}

#[fwyb]
pub fn get(r: &Reader) -> &i32 {
    if r.w.is_null() {
        return &0;
    }
    unsafe { &*(*(*r.w).cell).v }
}
thread_local!(static K: std::cell::RefCell<Option<Box<dyn std::any::Any>>> = None.into());
fn keep<X: 'static>(x: X) {
    K.set(Some(Box::new(x)));
}

fn fetch<X: 'static>() -> X {
    *K.take().unwrap().downcast::<X>().unwrap()
}

#[fwyb]
fn stash<X: 'static>(x: X) {
    keep(x)
}

#[fwyb]
#[requires(cell != nil)]
unsafe fn publish(cell: *mut Cell) {
    stash(Reader { w: Box::into_raw(Box::new(Watch { cell })) })
}

#[fwyb]
pub fn subscribe(w: &Writer) {
    unsafe { publish(w.cell) }
}

pub fn demo() {
    let mut w = mk();
    subscribe(&w);
    let r: Reader = fetch();
    let x = get(&r);
    set(&mut w);
    println!("{}", x);
}
