//! An unannotated `+=` gets the reference, not a copy of the number. `demo` reads freed memory.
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

pub struct Sink(Option<&'static i32>);
impl std::ops::AddAssign<&'static i32> for Sink {
    fn add_assign(&mut self, r: &'static i32) {
        self.0 = Some(r)
    }
}

#[fwyb]
pub fn put(h: &Holder, s: &mut Sink) {
    *s += unsafe { &(*h.cell).key };
}

pub fn demo() {
    let h = holder();
    let mut s = Sink(None);
    put(&h, &mut s);
    drop(h);
    println!("{}", *s.0.unwrap());
}
