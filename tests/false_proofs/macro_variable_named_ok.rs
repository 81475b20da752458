//! Where an item hides the variant, `Ok` is a variable, and a macro's is not the caller's.
#![allow(warnings)]
use ids_runtime::prelude::*;
fn Ok() {}
#[fwyb]
macro_rules! plus_one {
    ($n:expr) => {{
        let Ok = 1;
        $n + Ok
    }};
}
#[fwyb]
#[ensures(result == 2)]
pub fn two() -> i32 {
    let Ok = 5;
    plus_one!(Ok)
}
pub fn demo() {
    assert_eq!(two(), 2);
}
