//! On an integer whose type is not known yet, rustc takes a trait's method. `demo` panics.
use ids_runtime::prelude::*;

pub trait Odd {
    fn abs(self) -> i32;
}

impl Odd for i32 {
    fn abs(self) -> i32 {
        -1
    }
}

#[fwyb]
pub fn demo() {
    let n = 5;
    let size: i32 = n.abs();
    assert!(size == 5);
}
