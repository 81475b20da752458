//! An unread `&mut` field is passed on, its owner is read by a later argument, and the callee then writes; a proved assert fails.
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
#[ensures(*r==n)]
fn set(r: &mut u8, n: u8) {
    *r = n;
}
#[fwyb]
pub fn f(mut a: H<'_>, b: H<'_>) {
    let mut y = false;
    set(a.r, {
        y = same(&a, &b);
        9
    });
    assert!(y == same(&a, &b));
}
pub fn demo() {
    f(H { r: &mut 1 }, H { r: &mut 1 })
}
