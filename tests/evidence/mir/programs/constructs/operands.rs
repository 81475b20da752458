//! Operands are evaluated from left to right, and dropped if a later one leaves early.

use crate::marks::*;

#[fwyb]
pub fn call_arguments() {
    take(a(), b());
}

#[fwyb]
pub fn call_leaves_early(p: bool) {
    let _c = c();
    take(a(), if p { return } else { b() });
}

#[fwyb]
pub fn nested_calls_leave_early(p: bool) {
    take((a(), b()), (c(), if p { return } else { d() }));
}

#[fwyb]
pub fn moved_argument_leaves_early(p: bool) {
    let x = a();
    let _y = b();
    take(x, if p { return } else { c() });
}

#[fwyb]
pub fn tuple() {
    let _all = (b(), a(), c());
    one();
}

#[fwyb]
pub fn tuple_leaves_early(p: bool) {
    let _all = (a(), b(), if p { return } else { c() });
    one();
}

#[fwyb]
pub fn struct_literal() {
    let _pair = Pair { first: a(), second: b() };
    one();
}

#[fwyb]
pub fn struct_literal_leaves_early(p: bool) {
    let _pair = Pair { first: a(), second: if p { return } else { b() } };
}

#[fwyb]
pub fn variant_literal(p: bool) {
    let _three = if p { Three::Named { d: d(), c: c() } } else { Three::Both(a(), b()) };
    one();
}

#[fwyb]
pub fn own_drop_before_fields() {
    let _outer = Outer { inner: a() };
    one();
}

#[fwyb]
pub fn boxed() {
    let _boxed = Box::new((a(), Box::new(b())));
    one();
}

#[fwyb]
pub fn receiver_before_argument(p: bool) {
    let _x = maybe(p).unwrap_or(a());
    one();
}

#[fwyb]
pub fn arithmetic() -> u8 {
    ({ one(); 1 }) + ({ two(); 2 }) * 3 - ({ three(); 3 })
}

#[fwyb]
pub fn comparison(p: bool, q: bool) -> bool {
    ({ one(); p }) == ({ two(); q })
}

#[fwyb]
pub fn greater() -> bool {
    ({ one(); 1 }) > ({ two(); 2 })
}

#[fwyb]
pub fn comparison_of_tuples(p: bool, q: bool) -> bool {
    ({ one(); p }, { two(); q }) != ({ three(); q }, p)
}

#[fwyb]
pub fn comparison_leaves_early(p: bool) -> bool {
    let x = a();
    x.look() < if p { return false } else { one(); 1 }
}

#[fwyb]
pub fn short_circuits(p: bool, q: bool) -> bool {
    ({ one(); p }) && ({ two(); q }) || { three(); false }
}

#[fwyb]
pub fn negated_condition(p: bool, q: bool) {
    if !({ one(); p } || { let _x = a(); q }) { two(); }
}

#[fwyb]
pub fn arithmetic_on_a_reference() -> u8 {
    let n = 1_u8;
    ({ one(); &n }) + ({ two(); 2 })
}

#[fwyb]
pub fn comparison_of_references(p: bool, q: bool) -> bool {
    ({ one(); &p }) == ({ two(); &q })
}

#[fwyb]
pub fn floats() -> bool {
    ({ one(); 1.0_f64 }) + ({ two(); 2.0 }) < ({ three(); 3.0 })
}

#[fwyb]
pub fn integer_methods() -> u8 {
    ({ one(); 1_u8 }).wrapping_add({ two(); 2 }).max({ three(); 3 })
}

#[fwyb]
pub fn minimum() -> u8 {
    std::cmp::min({ one(); 1_u8 }, { two(); 2 })
}

#[fwyb]
pub fn distance() -> u8 {
    ({ one(); 1_u8 }).abs_diff({ two(); 2 })
}

#[fwyb]
pub fn unused_value() {
    a();
    (b(), c());
    one();
}

#[fwyb]
pub fn unused_variable() {
    let x = a();
    x;
    one();
}

#[fwyb]
pub fn borrowed_temporary() {
    a().look();
    one();
}

#[fwyb]
pub fn borrowed_temporaries_of_one_statement() {
    let _x = (a().look(), b(), a().look());
    one();
}

#[fwyb]
pub fn temporaries_of_a_condition(p: bool) {
    let _c = c();
    if (a(), p).1 && !(b(), d(), p).2 {
        one();
    }
    assert!((a(), p).1);
    one();
}

#[fwyb]
pub fn field_of_a_temporary() {
    let _x = (a(), b()).0;
    one();
}

#[fwyb]
pub fn diverging_argument() {
    let _z = c();
    take(a(), return);
}

#[fwyb]
pub fn boxed_leaves_early(p: bool) {
    let _all = (Box::new(a()), Some(b()), if p { return } else { c() });
}

#[fwyb]
pub fn constructor_leaves_early(p: bool) {
    let _three = Three::Both(a(), if p { return } else { b() });
}

#[fwyb]
pub fn operand_moved_after_it_is_held(p: bool) {
    let (x, y) = (a(), b());
    take(x, { drop(y); if p { return } c() });
}

#[fwyb]
pub fn operand_assigned_after_it_is_held() {
    let mut x = either(true);
    take(x, { x = either(false); c() });
    one();
}

#[fwyb]
pub fn operand_breaks(p: bool) {
    'out: { let _z = c(); take(a(), { let _y = b(); if p { break 'out } d() }); }
    one();
}
