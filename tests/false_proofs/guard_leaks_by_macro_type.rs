//! A macro can make a guard an associated type, so that safe code builds and drops one.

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
    type X<'a>;
}
pub struct H;
macro_rules! leak { ($l:lifetime) => { G<$l> } }
#[fwyb]
pub fn f() {
    pub struct G<'a>(&'a mut Bus);
    impl Drop for G<'_> {
        fn drop(&mut self) {
            self.0.len = 99;
        }
    }
    impl Go for H {
        type X<'a> = leak!('a);
    }
}
pub fn demo() {
    let mut b = Bus::new();
    type X<'a> = <H as Go>::X<'a>;
    {
        let _g = X { 0: &mut b };
    }
    println!("{}", b.len());
}
