//! A `&T` from generic code is not a node in the heap. `demo` panics.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
#[lc(positive: self.key > 0)]
pub struct Cell {
    key: i32,
}

#[intrinsic]
pub struct Wrapper<T> {
    value: T,
}

#[fwyb]
fn borrow<T>(w: &Wrapper<T>) -> &T {
    &w.value
}

#[fwyb]
pub fn demo() {
    let w = Wrapper { value: Cell { key: 0 } };
    let r = borrow(&w);
    assert!(r.key > 0);
}
