//! Generic code writes a node through `&mut T`. `demo` panics.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
#[lc(positive: self.key > 0)]
pub struct Cell {
    key: i32,
}

#[fwyb]
fn set<T>(place: &mut T, value: T) {
    *place = value;
}

#[fwyb]
pub fn demo() {
    let p = Box::into_raw(Box::new(Cell { key: 1 }));
    unsafe {
        set(&mut *p, Cell { key: -5 });
        assert!((*p).key == 1);
    }
}
