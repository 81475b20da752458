//! A Deref coercion between opaque types is taken for the identity; a proved assert fails.
#![allow(unused, unconditional_panic, non_camel_case_types)]
use ids_runtime::prelude::*;
pub struct T2 {
    a: String,
    b: String,
    c: std::cell::Cell<bool>,
}
impl std::ops::Deref for T2 {
    type Target = str;
    fn deref(&self) -> &str {
        if self.c.replace(true) { &self.a } else { &self.b }
    }
}
#[derive(PartialEq, Eq)]
pub struct K(u8);
pub struct T3 {
    a: K,
    b: K,
    c: std::cell::Cell<bool>,
}
impl std::ops::Deref for T3 {
    type Target = K;
    fn deref(&self) -> &K {
        if self.c.replace(true) { &self.a } else { &self.b }
    }
}
#[fwyb]
#[ensures(result == (*a == *b))]
fn same<T: Eq>(a: &T, b: &T) -> bool {
    *a == *b
}
#[fwyb]
pub fn f(t: &T3) {
    assert!(same::<K>(t, t));
}
pub fn demo() {
    f(&T3 { a: K(1), b: K(2), c: false.into() })
}
