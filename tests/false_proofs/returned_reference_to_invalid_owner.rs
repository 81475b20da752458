//! A promoted constant is an invalid owner behind a returned reference. `check` panics.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
#[invariant(positive: self.n > 0)]
pub struct Pos {
    n: i32,
}

#[fwyb]
pub fn one() -> Pos {
    Pos { n: 1 }
}

#[fwyb]
pub fn check(p: &Pos) {
    assert!(p.n > 0);
}

#[fwyb]
pub fn empty() -> &'static Pos {
    &Pos { n: 0 }
}

pub fn demo() {
    check(empty());
}
