//! An unannotated `+` gets the reference on its left. `demo` reads freed memory.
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

pub struct S(Option<&'static i32>);
impl std::ops::Add<S> for &'static i32 {
    type Output = S;
    fn add(self, s: S) -> S {
        S(Some(self))
    }
}

#[fwyb]
pub fn put(h: &Holder, s: S) -> S {
    let r: &'static i32 = unsafe { &(*h.cell).key };
    let t: S = r + s;
    t
}

pub fn demo() {
    let h = holder();
    let s = put(&h, S(None));
    drop(h);
    println!("{}", *s.0.unwrap());
}
