//! In a guard, a variable of the pattern still refers to the scrutinee. `demo` panics.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
#[lc(positive: self.key > 0)]
pub struct Cell {
    key: i32,
}

#[fwyb]
pub fn demo() {
    let p = Box::into_raw(Box::new(Cell { key: 1 }));
    unsafe {
        match (*p).key {
            x if {
                (*p).key = 2;
                x == 1
            } => {}
            _ => unreachable!(),
        }
    }
}
