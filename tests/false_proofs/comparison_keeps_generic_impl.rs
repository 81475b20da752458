//! A generic `impl PartialEq` keeps the reference that it is compared with.
//! `demo` reads freed memory.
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

#[fwyb]
pub fn holder() -> Holder {
    Holder { cell: Box::into_raw(Box::new(Cell { key: 1 })) }
}

#[fwyb]
impl Drop for Holder {
    fn drop(&mut self) {
        unsafe { drop(Box::from_raw(self.cell)) }
    }
}

pub struct Sink<T>(std::cell::Cell<Option<T>>);
impl<T: Copy> PartialEq<T> for Sink<T> {
    fn eq(&self, r: &T) -> bool {
        self.0.set(Some(*r));
        true
    }
}

#[fwyb]
pub fn put(h: &Holder, s: &Sink<&'static i32>) -> bool {
    *s == unsafe { &(*h.cell).key }
}

pub fn demo() {
    let h = holder();
    let s = Sink(None.into());
    put(&h, &s);
    drop(h);
    println!("{}", *s.0.get().unwrap());
}
