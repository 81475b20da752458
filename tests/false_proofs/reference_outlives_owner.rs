//! References into a node outlive the borrow of its owner. `demo` reads freed memory three times.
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

#[fwyb]
pub fn get_or<'a>(h: &Holder, default: &'a i32) -> &'a i32 {
    unsafe { &(*h.cell).key }
}

#[intrinsic]
pub struct Key {
    pub key: &'static i32,
}

#[fwyb]
pub fn hidden(h: &Holder) -> Key {
    Key { key: unsafe { &(*h.cell).key } }
}

#[fwyb]
pub(crate) fn in_crate<'a>(h: &Holder) -> &'a i32 {
    unsafe { &(*h.cell).key }
}

pub fn demo() {
    let h = holder();
    let (a, b, c) = (get_or(&h, &0), hidden(&h), in_crate(&h));
    drop(h);
    let x = *a;
    let y = *b.key;
    let z = *c;
    println!("{x} {y} {z}");
}
