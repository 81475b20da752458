//! Assertions and panics. In a `may_panic` function, the drops of unwinding count too.

use crate::marks::*;

#[fwyb]
pub fn assert(p: bool) {
    let _x = a();
    assert!({ one(); p });
    two();
}

#[fwyb]
pub fn assert_with_a_message(p: bool) {
    assert!({ one(); p }, "{}", { two(); 1_u8 });
    three();
}

#[fwyb]
pub fn assert_eq(p: bool, q: bool) {
    assert_eq!({ one(); p }, { two(); q });
    three();
}

#[fwyb]
pub fn assert_ne(p: bool, q: bool) {
    assert_ne!({ one(); p }, { two(); q }, "{}", { three(); 1_u8 });
}

#[fwyb]
pub fn assert_eq_leaves_early(p: bool, q: bool) {
    let _x = a();
    assert_eq!({ one(); p }, if q { return } else { two(); true });
}

#[fwyb]
pub fn debug_assert(p: bool) {
    debug_assert!({ one(); p });
    two();
}

#[fwyb]
pub fn debug_assert_eq(p: bool, q: bool) {
    debug_assert_eq!({ one(); p }, { two(); q });
    three();
}

#[fwyb]
pub fn format_arguments() {
    let _text = format!("{1} {0} {n}", { one(); 1_u8 }, { two(); 2_u8 }, n = { three(); 3_u8 });
}

#[fwyb]
pub fn unreachable(p: bool) {
    let _x = a();
    if p { unreachable!(); }
    one();
}

#[fwyb(may_panic)]
pub fn unwinds(p: bool) {
    let _x = a();
    { let _y = b(); assert!(p); }
    one();
}

#[fwyb(may_panic)]
pub fn unwinds_after_a_move(p: bool, q: bool) {
    let x = a();
    let _y = b();
    if p { drop(x); }
    if q { panic!("{}", { one(); 1_u8 }); }
}

#[fwyb(may_panic)]
pub fn unwinds_among_operands(p: bool) {
    let _z = c();
    take(a(), if p { panic!() } else { b() });
}

#[fwyb(may_panic)]
pub fn unwinds_from_unwrap(p: bool) {
    let _y = b();
    take(c(), maybe(p).unwrap());
}

#[fwyb(may_panic)]
pub fn unwinds_from_a_place(p: bool) {
    let mut x = either(true);
    *p.then_some(&mut x).unwrap() = either(false);
}

#[fwyb(may_panic)]
pub fn unwinds_from_a_guard(p: bool, q: bool) {
    let x = maybe(p);
    let _z = b();
    match x { Some(_y) if { assert!(q); true } => one(), _ => two() }
}

#[fwyb(may_panic)]
fn unwinds_from_a_callee(p: bool) {
    let _z = c();
    take(d(), unwinds(p));
}

#[fwyb(may_panic)]
fn unwinds_with_parameters(_x: A, (_y, _): (B, C), p: bool) {
    let _z = d();
    assert!(p);
}

#[fwyb(may_panic)]
pub fn unwinds_from_a_default(p: bool, q: bool) {
    let _z = c();
    maybe(p).map_or(b(), |_x| { assert!(q); b() });
}

#[fwyb(may_panic)]
pub fn unwinds_from_a_filter(p: bool, q: bool) {
    let _z = c();
    maybe(p).filter(|_| { assert!(q); true });
}

#[fwyb(may_panic)]
pub fn unwinds_from_a_result(p: bool) {
    let _z = c();
    let x: Result<A, u8> = if p { Ok(a()) } else { Err(1) };
    x.unwrap();
    one();
}

#[fwyb(may_panic)]
fn unwinds_from_an_inline_function(p: bool) {
    let _z = c();
    checks(a(), p);
}

#[fwyb(inline)]
fn checks(_x: A, p: bool) {
    let _y = b();
    assert!(p);
}
