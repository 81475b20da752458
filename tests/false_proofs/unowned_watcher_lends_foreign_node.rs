//! A leaked node links to the node of an owner. `demo` reads freed memory.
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
pub fn set(h: &mut Writer) {
    unsafe {
        (*h.cell).v = Box::new(2);
    }
}

#[intrinsic]
#[lc(watches: self.cell.key > 0)]
pub struct Watch {
    cell: *mut Cell,
}

#[fwyb]
pub fn channel() -> (Writer, &'static Watch) {
    let cell = Box::into_raw(Box::new(Cell { key: 1, v: Box::new(1) }));
    let w = Box::into_raw(Box::new(Watch { cell }));
    (Writer { cell }, unsafe { &*w })
}

#[fwyb]
pub fn get<'a>(w: &'a Watch) -> &'a i32 {
    unsafe { &*(*w.cell).v }
}

pub fn demo() {
    let (mut w, s) = channel();
    let r = get(s);
    set(&mut w);
    println!("{}", *r);
}
