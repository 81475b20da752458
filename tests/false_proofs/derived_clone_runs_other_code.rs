//! A derived `Clone` runs the `clone` of each field, which need not copy. `check` panics.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
pub struct Counter {
    n: u32,
}

#[fwyb]
impl Clone for Counter {
    #[ensures(result.n == 0)]
    fn clone(&self) -> Counter {
        Counter { n: 0 }
    }
}

#[intrinsic]
#[derive(Clone)]
#[invariant(started: self.counter.n > 0)]
pub struct Started {
    counter: Counter,
}

#[fwyb]
pub fn new() -> Started {
    Started { counter: Counter { n: 1 } }
}

#[fwyb]
pub fn check(s: &Started) {
    assert!(s.counter.n > 0);
}

pub fn demo() {
    check(&new().clone());
}
