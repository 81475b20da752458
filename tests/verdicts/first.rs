//! The smallest case of each verdict.

use ids_runtime::prelude::*;

#[fwyb]
#[requires(n < 100)]
#[ensures(result == n + 1)]
pub fn successor(n: u8) -> u8 {
    n + 1
}

#[fwyb]
pub fn bad_successor(n: u8) -> u8 {
    n + 1 //~ IDS09
}

#[fwyb]
#[ensures(result == a * b)]
pub fn never_a_product(a: u8, b: u8) -> u8 {
    a * b
}
