//! A type derives `Clone`, and has another for one argument. `check` overflows.
#![allow(unused)]
use ids_runtime::prelude::*;

use std::marker::PhantomData;
pub struct Tag;
#[intrinsic]
#[derive(Clone)]
pub struct W<T> {
    n: u8,
    t: PhantomData<T>,
}

impl Clone for W<Tag> {
    fn clone(&self) -> Self {
        W { n: 0, t: PhantomData }
    }
}

#[intrinsic]
#[derive(Clone)]
#[invariant(p: self.w.n > 0)]
pub struct O {
    w: W<Tag>,
}

#[fwyb]
pub fn new() -> O {
    O { w: W { n: 1, t: PhantomData } }
}

#[fwyb]
pub fn check(o: &O) -> u8 {
    o.w.n - 1
}

pub fn demo() {
    check(&new().clone());
}
