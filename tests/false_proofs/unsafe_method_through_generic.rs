//! Generic code calls an `unsafe` method, whose precondition nobody proves. `K::a` overflows.
#![allow(unused)]
use ids_runtime::prelude::*;

pub trait T {
    unsafe fn a(&self) -> u8;
}

#[intrinsic]
pub struct K {
    n: u8,
}

#[fwyb]
impl T for K {
    #[requires(self.n > 0)]
    unsafe fn a(&self) -> u8 {
        self.n - 1
    }
}

#[fwyb]
pub fn go<X: T>(k: &X) -> u8 {
    unsafe { k.a() }
}

pub fn demo() {
    go(&K { n: 0 });
}
