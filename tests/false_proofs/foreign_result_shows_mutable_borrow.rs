//! `Cell::from_mut` keeps its `&mut`, and `set` flips a flag unseen; a node is freed twice.
#![allow(unused, unconditional_panic, non_camel_case_types)]
use ids_runtime::prelude::*;
#[intrinsic]
#[lc(p: self.key > 0)]
pub struct Cell {
    key: i32,
    #[payload]
    name: String,
}
#[intrinsic]
#[owns(set![self.cell])]
#[invariant(p: self.cell.key > 0)]
pub struct H {
    cell: *mut Cell,
}
#[fwyb]
pub fn mk() -> H {
    H { cell: Box::into_raw(Box::new(Cell { key: 1, name: String::from("abc") })) }
}
#[fwyb]
impl Drop for H {
    fn drop(&mut self) {
        unsafe { drop(Box::from_raw(self.cell)) }
    }
}
extern_spec! { impl<T> std::cell::Cell<T> { #[ensures(*t == old(*t))] fn from_mut(t: &mut T) -> &std::cell::Cell<T>; } }
#[fwyb]
pub fn f() {
    let h = mk();
    let mut freed = false;
    let c: &std::cell::Cell<bool> = std::cell::Cell::from_mut(&mut freed);
    c.set(true);
    if freed {
        unsafe { drop(Box::from_raw(h.cell)) }
    }
}
pub fn demo() {
    f()
}
