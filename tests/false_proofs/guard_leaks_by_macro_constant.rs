//! A macro can name a guard and hand it to safe code, which then runs a `drop` that has no proof.

#![allow(
    unused,
    non_camel_case_types,
    non_upper_case_globals,
    non_local_definitions,
    non_snake_case
)]
use ids_runtime::prelude::*;
#[intrinsic]
#[invariant(small: self.len <= 10)]
pub struct Bus {
    len: usize,
}
#[fwyb]
impl Bus {
    #[ensures(result.len == 0)]
    pub fn new() -> Bus {
        Bus { len: 0 }
    }
    #[ensures(result <= 10 && result == self.len)]
    pub fn len(&self) -> usize {
        self.len
    }
}
pub trait Go {
    const F: fn(&mut Bus);
}
pub struct H;
macro_rules! leak {
    () => {
        |b| {
            let _g = G(b);
        }
    };
}
#[fwyb]
pub fn f() {
    struct G<'a>(&'a mut Bus);
    impl Drop for G<'_> {
        fn drop(&mut self) {
            self.0.len = 99;
        }
    }
    impl Go for H {
        const F: fn(&mut Bus) = leak!();
    }
}
pub fn demo() {
    let mut b = Bus::new();
    H::F(&mut b);
    println!("{}", b.len());
}
