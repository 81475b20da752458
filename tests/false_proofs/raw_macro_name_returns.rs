//! A macro named `r#if` is not seen as a macro, so its `return` breaks a proved postcondition.
#![allow(unused, unconditional_panic, non_camel_case_types)]
use ids_runtime::prelude::*;
fn conjure<T: 'static>() -> T {
    *(Box::new(9_u8) as Box<dyn std::any::Any>).downcast().unwrap()
}
macro_rules! r#if {
    () => {
        if std::env::args().count() > 0 {
            return conjure();
        }
    };
}
#[fwyb]
#[ensures(result == 3)]
pub fn f() -> u8 {
    r#if!();
    3
}
#[fwyb]
pub fn g() {
    assert!(f() == 3);
}
pub fn demo() {
    g()
}
