//! An immutable opaque variable is taken as frozen, but is written through a `&mut` field; a proved assert fails.
#![allow(warnings, unconditional_panic, arithmetic_overflow)]
use ids_runtime::prelude::*;
#[fwyb]
#[ensures(result == (*a == *b))]
fn same<T: Eq + ?Sized>(a: &T, b: &T) -> bool {
    *a == *b
}
#[derive(PartialEq, Eq)]
pub struct H<'a> {
    r: &'a mut u8,
}
#[fwyb]
pub fn f(a: H<'static>, b: H<'static>) {
    if same(&a, &b) {
        let r: &mut u8 = a.r;
        *r = 9;
        assert!(same(&a, &b));
    }
}
pub fn demo() {
    f(H { r: Box::leak(Box::new(1)) }, H { r: Box::leak(Box::new(1)) })
}
