//! Variables are dropped at the end of their scope, or by the jump that leaves it.

use crate::marks::*;

#[fwyb]
pub fn in_reverse() {
    let _x = a();
    let _y = b();
    one();
}

#[fwyb]
pub fn inner_block() {
    let _x = a();
    { let _y = b(); one(); }
    two();
}

#[fwyb]
pub fn unsafe_block() {
    unsafe { let _x = a(); one(); }
    two();
}

#[fwyb]
pub fn shadowing() {
    let x = a();
    let x = b();
    one();
}

#[fwyb]
pub fn shadowing_by_a_move() {
    let x = a();
    let _y = b();
    let x = x;
    one();
}

#[fwyb]
pub fn value_of_a_block() {
    let _x = { let _y = b(); a() };
    one();
}

#[fwyb]
pub fn tail_before_variables() -> B {
    let _x = a();
    b()
}

#[fwyb]
pub fn returned_variable(p: bool) -> Option<A> {
    let x = a();
    let _y = b();
    if p { return Some(x); }
    one();
    None
}

#[fwyb]
pub fn moved_in_one_branch(p: bool, q: bool) {
    let (x, y) = (a(), b());
    if p { drop(x); } else if q { drop(y); }
    one();
}

#[fwyb]
pub fn moved_in_a_condition(p: bool) {
    let x = a();
    if p && { drop(x); true } { one(); }
    two();
}

#[fwyb]
pub fn moved_field(p: bool) {
    let pair = Pair { first: a(), second: b() };
    if p { drop(pair.second); }
    one();
}

#[fwyb]
pub fn moved_out_of_a_box(p: bool) {
    let boxed = Box::new((a(), b()));
    if p { drop(boxed.1); }
    one();
}

#[fwyb]
pub fn labelled_block(p: bool, q: bool) {
    let _x = 'outer: {
        let _y = b();
        'inner: {
            let _z = c();
            if p {
                break 'outer a();
            }
            if q {
                break 'inner;
            }
            one();
        }
        two();
        a()
    };
    three();
}

#[fwyb]
pub fn break_with_a_value() {
    let _x = loop { let _y = b(); break a(); };
    one();
}

#[fwyb]
pub fn labelled_loops(p: bool, q: bool) {
    'outer: loop {
        let _x = a();
        loop {
            let _y = b();
            if p {
                break 'outer;
            }
            if q {
                continue 'outer;
            }
            break;
        }
        one();
        break;
    }
    two();
}

#[fwyb]
pub fn while_loop(p: bool) {
    while { let _x = a(); p } { let _y = b(); one(); }
    two();
}

#[fwyb]
pub fn while_let(p: bool) {
    let mut next = maybe(p);
    while let Some(_x) = next { one(); next = None; }
    two();
}

#[fwyb]
pub fn for_loop(p: bool) {
    for _ in ({ one(); 0_u8 })..({ two(); 3 }) { let _x = a(); if p { continue; } three(); }
}

#[fwyb]
pub fn reversed_for_loop() {
    for _ in (({ one(); 0_u8 })..=({ two(); 3 })).rev() { let _x = a(); }
}

#[fwyb]
pub fn assigned_in_a_loop(p: bool) {
    let mut x = either(true);
    while p { x = either(false); }
    one();
}

#[fwyb]
pub fn question_on_an_option(p: bool) -> Option<B> {
    let _y = c();
    let _x = maybe(p)?;
    one();
    Some(b())
}

#[fwyb]
pub fn question_on_a_result(p: bool) -> Result<(), B> {
    let _y = c();
    either(p)?;
    one();
    Ok(())
}

#[fwyb]
pub fn question_on_a_variable(p: bool) -> Result<A, B> {
    let x = either(p);
    let _y = c();
    Ok(x?)
}

#[fwyb]
pub fn question_among_operands(p: bool) -> Option<()> {
    take(b(), maybe(p)?);
    Some(())
}
