//! Generic code hides an owner in an opaque value, through which its node changes. `demo` panics.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
#[lc(positive: self.key > 0)]
pub struct Cell {
    key: i32,
}

#[intrinsic]
#[owns(set![self.cell])]
#[invariant(present: self.cell.key > 0)]
pub struct Holder {
    cell: *mut Cell,
}

#[intrinsic]
#[lc(watches: self.cell.key > 0)]
pub struct Watch {
    cell: *mut Cell,
}

#[fwyb]
pub fn set_two(h: &mut Holder) {
    unsafe { (*h.cell).key = 2 }
}

pub struct Erased(Box<dyn std::any::Any>);
fn boxed<T: 'static>(value: T) -> Erased {
    Erased(Box::new(value))
}
fn poke(e: &mut Erased) {
    set_two(e.0.downcast_mut().unwrap())
}

#[fwyb]
fn erase<T: 'static>(value: T) -> Erased {
    boxed(value)
}

#[fwyb]
pub fn demo() {
    let cell = Box::into_raw(Box::new(Cell { key: 1 }));
    let watch = Box::into_raw(Box::new(Watch { cell }));
    let mut e = erase(Holder { cell });
    infer_lc!(watch);
    let before = unsafe { (*cell).key };
    poke(&mut e);
    assert!(unsafe { (*cell).key } == before);
}
