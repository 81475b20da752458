//! A pub `inline` function writes through a tracked `&mut` field and breaks the invariant. `chk` panics.
#![allow(unused)]
use ids_runtime::prelude::*;
#[intrinsic]
#[invariant(p: *self.r > 0)]
pub struct V<'a> {
    r: &'a mut u8,
}
#[fwyb]
pub fn new<'a>(r: &'a mut u8) -> V<'a> {
    *r = 1;
    V { r }
}
#[fwyb]
pub fn chk(v: &V) {
    assert!(*v.r > 0);
}
#[fwyb(inline)]
pub fn z<'a>(v: V<'a>) -> V<'a> {
    *v.r = 0;
    v
}
pub fn demo() {
    let mut x = 1;
    let v = z(new(&mut x));
    chk(&v);
}
