//! `F` is a function pointer, and another of its values is taken for the closure. `demo` panics.
use ids_runtime::prelude::*;
fn two(_: u8) -> bool {
    false
}
fn src() -> std::option::IntoIter<fn(u8) -> bool> {
    Some(two as fn(u8) -> bool).into_iter()
}
#[fwyb(inline)]
fn go<F: Fn(u8) -> bool, I: Iterator<Item = F>>(mut i: I, f: F) -> bool {
    match i.next() {
        Some(g) => call(g),
        None => f(0),
    }
}
#[fwyb(inline)]
fn call<F: Fn(u8) -> bool>(f: F) -> bool {
    f(0)
}
#[fwyb]
fn t() {
    let r = go(src(), |_| true);
    assert!(r);
}
pub fn demo() {
    t()
}
