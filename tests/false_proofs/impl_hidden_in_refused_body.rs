//! An `impl` that a macro writes in an unsupported body hides the trait's method everywhere.

#![allow(unused, non_local_definitions)]
use ids_runtime::prelude::*;
#[intrinsic]
pub struct P(u8);
pub trait Get {
    fn get(&self) -> u8;
}
#[fwyb]
impl Get for P {
    #[ensures(result == 1)]
    fn get(&self) -> u8 {
        1
    }
}
macro_rules! hide {
    () => {{
        impl P {
            fn get(&self) -> u8 {
                2
            }
        }
    }};
}
#[fwyb]
pub fn host() {
    static UNSUPPORTED: u8 = 0;
    hide!();
}
#[fwyb]
#[ensures(result == 1)]
pub fn one() -> u8 {
    let p = P(0);
    p.get()
}
pub fn demo() {
    assert_eq!(one(), 1);
}
