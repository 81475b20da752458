//! Parameters are dropped after the variables, each after what its pattern binds.

use crate::marks::*;

#[fwyb]
fn named(_x: A, _y: B) {
    let _z = c();
}

#[fwyb]
fn ignored(_: A, _y: B, _: C) {
    one();
}

#[fwyb]
fn taken_apart((_x, _): (A, B), (_, _y): (C, D)) {
    one();
}

#[fwyb]
fn in_another_order(Pair { first: _x, second: _y }: Pair) { one(); }

#[fwyb]
fn borrowed(ref _x: A, (ref _y, _z): (B, C)) {
    one();
}

#[fwyb]
fn moved(x: A, _y: B, p: bool) {
    if p { drop(x); }
    one();
}

#[fwyb]
fn assigned(mut x: Result<A, B>) {
    x = either(true);
    one();
}

#[fwyb]
fn of_any_variant(_three: Three, _boxed: Option<Box<Outer>>) {
    one();
}

#[fwyb]
fn lent(x: &mut Option<A>) {
    *x = None;
    one();
}

#[fwyb]
fn handed_on(x: A, y: B) {
    named(x, y);
    one();
}

#[fwyb(inline)]
fn inlined((_x, _): (A, B), _: C, p: bool) {
    let _y = d();
    if p { return; }
    one();
}

#[fwyb]
pub fn of_an_inline_function(p: bool) {
    inlined((a(), b()), c(), p);
    two();
}

#[fwyb]
fn alternatives((Ok((_x, _y, _)) | Err((_y, _, _x))): Result<(A, B, C), (B, D, A)>) {
    one();
}

#[fwyb]
fn at(_whole @ (_, _): (A, B), _z: C) {
    one();
}
