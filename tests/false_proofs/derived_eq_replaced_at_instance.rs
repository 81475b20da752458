//! A type derives `PartialEq`, and has another for one argument. `check` panics.
#![allow(unused)]
use ids_runtime::prelude::*;

use std::marker::PhantomData;
#[intrinsic]
pub struct Tag;
#[intrinsic]
#[derive(PartialEq, Eq)]
pub struct W<T> {
    n: u8,
    t: PhantomData<T>,
}

impl PartialEq for W<Tag> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
impl Eq for W<Tag> {}

#[fwyb]
pub fn check(a: &W<Tag>, b: &W<Tag>) {
    if *a == *b {
        assert!(a.n == b.n);
    }
}

pub fn demo() {
    check(&W { n: 1, t: PhantomData }, &W { n: 2, t: PhantomData });
}
