//! Generic code calls an `unsafe` method that leaves its owner invalid. `need` panics.
#![allow(unused)]
use ids_runtime::prelude::*;

pub trait T {
    unsafe fn a(&self) -> u8;
}

#[intrinsic]
#[invariant(p: self.n > 0)]
pub struct K {
    n: u8,
}

#[fwyb]
pub fn mk() -> K {
    K { n: 1 }
}

#[fwyb]
pub fn need(k: &K) {
    assert!(k.n > 0);
}

pub trait Z {
    unsafe fn z(&mut self);
}

impl Z for K {
    #[fwyb(open)]
    unsafe fn z(&mut self) {
        self.n = 0;
    }
}

#[fwyb]
fn go<X: Z>(k: &mut X) {
    unsafe { k.z() }
}

#[fwyb]
pub fn demo() {
    let mut k = mk();
    go(&mut k);
    need(&k);
}
