//! A node value leaves inside an owner through generic code, so `k` is not proved for nodes outside the heap. `k` panics.
#![allow(unused)]
use ids_runtime::prelude::*;
#[intrinsic]
#[lc(p: self.key > 0)]
pub struct N {
    key: i32,
}
#[fwyb]
pub fn k(n: &N) {
    assert!(n.key > 0);
}
#[intrinsic]
#[invariant(t: true)]
pub struct O {
    z: u8,
    #[payload]
    pub n: N,
}
fn bx<U: 'static>(u: U) -> Box<dyn std::any::Any> {
    Box::new(u)
}
#[fwyb]
fn hide<U: 'static>(u: U) -> Box<dyn std::any::Any> {
    bx(u)
}
#[fwyb]
pub fn f() -> Box<dyn std::any::Any> {
    hide(O { z: 0, n: N { key: 0 } })
}
pub fn demo() {
    k(&f().downcast_ref::<O>().unwrap().n);
}
