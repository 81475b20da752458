//! An `open` method named by a macro argument is called in an unread closure; verified `drop` frees null.
#![allow(unused)]
use ids_runtime::prelude::*;
pub struct Key {
    id: i32,
    name: String,
}
fn key() -> Key {
    Key { id: 7, name: "seven".into() }
}
#[intrinsic]
#[lc(p: self.key > 0)]
pub struct Cell {
    key: i32,
    #[payload]
    val: Key,
}
#[intrinsic]
#[owns(set![self.cell])]
#[invariant(p: self.cell.key > 0)]
pub struct H {
    cell: *mut Cell,
}
#[fwyb]
pub fn mk(val: Key) -> H {
    H { cell: Box::into_raw(Box::new(Cell { key: 1, val })) }
}
#[fwyb]
impl Drop for H {
    fn drop(&mut self) {
        unsafe { drop(Box::from_raw(self.cell)) }
    }
}
#[fwyb]
impl H {
    #[fwyb(open)]
    #[ensures(true)]
    fn spoil(&mut self) {
        self.cell = std::ptr::null_mut();
    }
}
macro_rules! gen_ {
    ($f:ident) => {
        #[fwyb]
        pub fn f() {
            (0..1).for_each(|_| {
                let mut s = mk(key());
                s.$f();
            })
        }
    };
}
gen_!(spoil);
pub fn demo() {
    f();
}
