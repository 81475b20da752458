//! A `Drop` that a macro writes in a trusted body runs in other functions too.

#![allow(unused, non_local_definitions)]
use ids_runtime::prelude::*;
#[intrinsic]
pub struct P<'a>(&'a mut u8);
macro_rules! hide {
    () => {
        impl Drop for P<'_> {
            fn drop(&mut self) {
                *self.0 = 2;
            }
        }
    };
}
#[fwyb(trusted)]
fn host() {
    hide!();
}
#[fwyb]
#[ensures(result == 1)]
pub fn one() -> u8 {
    let mut x = 1u8;
    {
        let _p = P(&mut x);
    }
    x
}
pub fn demo() {
    assert_eq!(one(), 1);
}
