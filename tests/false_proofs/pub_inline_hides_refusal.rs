//! A public `inline` function writes a tracked field after an unsupported construct. `check`
//! panics.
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

#[fwyb(inline)]
pub fn set_area(p: &mut Pos, w: i32, h: i32) {
    p.n = w * h;
}

pub fn demo() {
    let mut p = one();
    set_area(&mut p, 0, 3);
    check(&p);
}
