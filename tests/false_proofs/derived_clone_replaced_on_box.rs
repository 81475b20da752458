//! A box of a type that derives `Clone` has another for one argument. `check` overflows.
#![allow(unused)]
use ids_runtime::prelude::*;

use std::marker::PhantomData;
#[intrinsic]
pub struct Tag;
#[intrinsic]
#[derive(PartialEq, Eq, Clone)]
pub struct W<T> {
    n: u8,
    t: PhantomData<T>,
}

fn w(n: u8) -> W<Tag> {
    W { n, t: PhantomData }
}

impl Clone for Box<W<Tag>> {
    fn clone(&self) -> Self {
        Box::new(w(0))
    }
}

#[intrinsic]
#[derive(Clone)]
#[invariant(p: self.w.n > 0)]
pub struct O {
    w: Box<W<Tag>>,
}

#[fwyb]
pub fn new() -> O {
    O { w: Box::new(W { n: 1, t: PhantomData }) }
}

#[fwyb]
pub fn check(o: &O) -> u8 {
    o.w.n - 1
}

pub fn demo() {
    check(&new().clone());
}
