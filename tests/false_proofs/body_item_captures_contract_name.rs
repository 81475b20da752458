//! A contract stands outside the body, so an item of the body does not give its names a meaning.

#![allow(unused, non_local_definitions)]
use ids_runtime::prelude::*;
#[intrinsic]
pub const LIMIT: u8 = 10;
#[fwyb]
#[ensures(result <= LIMIT)]
pub fn bounded() -> u8 {
    const LIMIT: u8 = 200;
    LIMIT
}
pub fn demo() {
    assert!(bounded() <= LIMIT);
}
