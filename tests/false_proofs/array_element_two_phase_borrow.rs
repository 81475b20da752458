//! An array is made unknown when its element is borrowed, read by a later argument, and only then written; a proved assert fails.
#![allow(warnings, unconditional_panic, arithmetic_overflow)]
use ids_runtime::prelude::*;
#[fwyb]
#[ensures(result == (*a == *b))]
fn same<T: Eq + ?Sized>(a: &T, b: &T) -> bool {
    *a == *b
}
#[intrinsic]
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct P {
    pub v: u8,
}
#[fwyb]
impl P {
    #[ensures(self.v==n)]
    pub fn set(&mut self, n: u8) {
        self.v = n;
    }
}

#[fwyb]
pub fn f(mut a: [P; 1], b: [P; 1]) {
    let mut y = false;
    a[0].set({
        y = same(&a, &b);
        9
    });
    assert!(y == same(&a, &b));
}
pub fn demo() {
    f([P { v: 1 }], [P { v: 1 }])
}
