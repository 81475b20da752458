//! Assignments, whose value is evaluated before their place.

use crate::marks::*;

#[fwyb]
pub fn drops_the_old_value() {
    let mut x = either(true);
    x = either(false);
    one();
}

#[fwyb]
pub fn after_a_move(p: bool) {
    let mut x = either(true);
    if p { drop(x); }
    one();
    x = either(false);
    two();
}

#[fwyb]
pub fn deferred(p: bool) {
    let x;
    let _y = b();
    if p { x = a(); }
    one();
}

#[fwyb]
pub fn deferred_in_another_order() {
    let (x, y);
    y = b();
    x = a();
}

#[fwyb]
pub fn to_itself() {
    let mut x = a();
    x = x;
    one();
}

#[fwyb]
pub fn to_a_field() {
    let mut pair = (either(true), c());
    pair.0 = either(false);
    one();
}

#[fwyb]
pub fn to_a_moved_field(p: bool) {
    let mut pair = (either(true), c());
    if p { drop(pair.0); }
    pair.0 = either(false);
    one();
}

#[fwyb]
pub fn over_a_partly_moved_value(p: bool) {
    let mut pair = (a(), b());
    if p { drop(pair.0); }
    one();
    pair = (a(), b());
    two();
}

#[fwyb]
pub fn through_a_reference() {
    let mut x = either(true);
    let r = &mut x;
    *r = either(false);
    one();
}

#[fwyb]
pub fn through_one_of_two_references(p: bool) {
    let (mut x, mut y) = (either(true), either(false));
    *(if p { &mut x } else { &mut y }) = either(true);
    one();
}

#[fwyb]
pub fn into_a_box() {
    let mut x = Box::new(either(true));
    *x = either(false);
    one();
}

#[fwyb]
pub fn into_an_emptied_box(p: bool) {
    let mut x = Box::new(either(true));
    if p { drop(*x); }
    *x = either(false);
    one();
}

#[fwyb]
pub fn value_before_place() {
    let mut x = either(true);
    *{ one(); &mut x } = either(false);
    two();
}

#[fwyb]
pub fn value_leaves_early(p: bool) {
    let mut x = either(true);
    *{ one(); &mut x } = if p { return } else { either(false) };
    two();
}

#[fwyb]
pub fn place_leaves_early(p: bool) {
    let mut x = either(true);
    *(if p { return } else { &mut x }) = either(false);
    one();
}

#[fwyb]
pub fn place_asks(p: bool) -> Option<()> {
    let mut x = either(true);
    let y = either(false);
    let _z = c();
    *p.then_some(&mut x)? = y;
    one();
    Some(())
}

#[fwyb]
pub fn place_breaks(p: bool) {
    let mut x = either(true);
    'out: { *(if p { break 'out } else { &mut x }) = either(false); }
    one();
}

#[fwyb]
pub fn compound() {
    let mut n = 0_u8;
    *{ one(); &mut n } += { two(); 1 };
}

#[fwyb]
pub fn compound_leaves_early(p: bool, q: bool) {
    let mut n = 0_u8;
    *{ one(); if p { return } &mut n } += { two(); if q { return } 1 };
    three();
}

#[fwyb]
pub fn compound_on_floats() {
    let mut n = 0.0_f32;
    *{ one(); &mut n } += { two(); 1.0_f32 };
}

#[fwyb]
pub fn compound_on_bools(p: bool) {
    let mut flag = p;
    *{ one(); &mut flag } |= { two(); true };
}

#[fwyb]
pub fn compound_with_a_reference() {
    let mut n = 0_u8;
    *{ one(); &mut n } += { two(); &1_u8 };
}

#[fwyb]
pub fn compound_on_a_float_and_a_reference() {
    let mut n = 0.0_f32;
    *{ one(); &mut n } += { two(); &1.0_f32 };
}

#[fwyb]
pub fn compound_on_a_string() {
    let mut text = String::new();
    *{ one(); &mut text } += { two(); "more" };
}

#[fwyb]
pub fn replace() {
    let mut x = either(true);
    let _old = std::mem::replace({ one(); &mut x }, either(false));
    two();
}

#[fwyb]
pub fn swap() {
    let (mut x, mut y) = (either(true), either(false));
    std::mem::swap({ one(); &mut x }, { two(); &mut y });
}

#[fwyb]
pub fn take_out(p: bool) {
    let mut x = maybe(p);
    let _y = b();
    let _old = std::mem::take(&mut x);
    one();
}

#[fwyb]
pub fn forget(p: bool) {
    let x = a();
    let _y = b();
    if p { std::mem::forget(x); }
}

#[fwyb]
pub fn field_of_a_value_with_a_drop() {
    let mut outer = Outer { inner: a() };
    outer.inner = a();
    one();
}

#[fwyb]
pub fn value_moves_the_old_one() {
    let mut x = either(true);
    x = { drop(x); one(); either(false) };
    two();
}

#[fwyb]
pub fn value_assigns_the_place() {
    let mut x = either(true);
    x = { x = either(false); either(true) };
    two();
}

#[fwyb]
pub fn replace_leaves_early(p: bool) {
    let mut x = either(true);
    std::mem::replace(&mut x, if p { return } else { either(false) });
    one();
}

#[fwyb]
pub fn through_a_pattern(p: bool) {
    let mut x = p.then(|| either(true));
    if let Some(inner) = &mut x { *inner = either(false); }
    one();
}

#[fwyb]
pub fn destructures_from_left_to_right() {
    let (mut x, mut y) = (either(true), maybe(true));
    let mut z = c();
    (z, (x, _), y) = (c(), (either(false), d()), None);
    one();
}

#[fwyb]
pub fn destructures_a_place() {
    let (whole, x);
    whole = Pair { second: b(), first: a() };
    Pair { first: x, .. } = whole;
    _ = whole.second;
    _ = c();
    one();
}

#[fwyb]
pub fn destructuring_leaves_early(p: bool) {
    let (mut x, mut y) = (a(), b());
    (x, *{ one(); if p { return } &mut y }, _) = (a(), b(), c());
    two();
}
