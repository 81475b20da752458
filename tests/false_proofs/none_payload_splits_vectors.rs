//! What a `None` does not hold cannot tell two vectors apart.
use ids_runtime::prelude::*;
use std::collections::HashMap;

#[fwyb]
#[ensures(result == (a == b))]
fn equal<T: Eq>(a: &T, b: &T) -> bool {
    a == b
}

#[fwyb]
pub fn equal_vectors_differ() {
    let mut map = HashMap::<u8, u8>::new();
    map.insert(1, 7);
    map.remove(&1);
    let missing = map.remove(&1);
    let none: Option<u8> = None;
    let (a, b) = (vec![missing], vec![none]);
    assert!(!equal(&a, &b));
}

pub fn demo() {
    equal_vectors_differ();
}
