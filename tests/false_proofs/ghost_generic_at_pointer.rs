//! A generic lemma does not hold for `nil`, which is in no set. `demo` panics.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
#[lc(positive: self.key > 0)]
pub struct Cell {
    key: i32,
}

ghost! {
    #[ensures(set![x].contains(x))]
    fn member<T>(x: T) {}
}

#[fwyb]
pub fn demo() {
    let p: *mut Cell = std::ptr::null_mut();
    ghost! { member(p); }
    panic!("reached");
}
