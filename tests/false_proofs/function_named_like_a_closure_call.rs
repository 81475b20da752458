//! A function named `FnMut::call_mut` is taken for the call of a closure. `demo` panics.
use ids_runtime::prelude::*;
mod FnMut {
    pub fn call_mut(f: &mut impl std::ops::FnMut(u8), x: u8) {
        f(x + 1)
    }
}
#[fwyb(inline)]
fn go(mut f: impl std::ops::FnMut(u8)) {
    let x: u8 = 1;
    let _u: () = FnMut::call_mut(&mut f, x);
}
#[fwyb]
fn t() {
    let mut n = 0u8;
    go(|x| n = x);
    assert!(n == 1);
}
pub fn demo() {
    t()
}
