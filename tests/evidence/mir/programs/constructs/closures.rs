//! Closures, which own what they capture by value even if they never run.

use crate::marks::*;

#[fwyb]
pub fn returns_early(p: bool, q: bool) {
    let _y = maybe(p).map(|_x| { let _z = c(); if q { return b(); } one(); b() });
    two();
}

#[fwyb]
pub fn asks(p: bool, q: bool) {
    let _y = p.then(b).and_then(|_x| { let _z = maybe(q)?; Some(c()) });
    one();
}

#[fwyb]
pub fn borrows(p: bool) {
    let x = a();
    p.then(|| x.look());
    one();
}

#[fwyb]
pub fn assigns(p: bool) {
    let mut x = either(true);
    p.then(|| { x = either(false); });
    one();
}

#[fwyb]
pub fn takes_through_a_borrow(p: bool) {
    let mut x = maybe(true);
    p.then(|| { x.take(); });
    one();
}

#[fwyb]
pub fn moves_a_number(p: bool) {
    let x = a();
    let n = x.number;
    p.then(move || n);
    one();
}

#[fwyb]
pub fn moves_what_it_borrows(p: bool) {
    let x = a();
    p.then(move || x.look());
    one();
}

#[fwyb]
pub fn moves_to_read_a_field(p: bool) {
    let x = a();
    p.then(move || x.number);
    one();
}

#[fwyb]
pub fn moves_a_field(p: bool) {
    let pair = Pair { first: a(), second: b() };
    p.then(move || pair.first.look());
    one();
}

#[fwyb]
pub fn moves_a_box(p: bool) {
    let boxed = Box::new((a(), 1_u8));
    p.then(move || boxed.1);
    one();
}

#[fwyb]
pub fn consumes(p: bool) {
    let x = a();
    p.then(|| drop(x));
    one();
}

#[fwyb]
pub fn consumes_in_dead_code(p: bool) {
    let x = a();
    p.then(|| { if false { drop(x); } });
    one();
}

#[fwyb]
pub fn consumes_by_a_pattern(p: bool) {
    let x = maybe(true);
    p.then(|| { if let Some(_y) = x { two(); } });
    one();
}

#[fwyb]
pub fn only_names(p: bool) {
    let x = a();
    p.then(|| { let _ = x; });
    one();
}

#[fwyb]
pub fn moves_in_a_nested_closure(p: bool, q: bool) {
    let x = a();
    p.then(|| q.then(|| drop(x)));
    one();
}

#[fwyb]
pub fn consumes_by_a_match(p: bool) {
    let x = maybe(true);
    p.then(|| match x { Some(_y) => two(), None => {} });
    one();
}

#[fwyb]
pub fn consumes_by_a_method(p: bool) {
    let x = maybe(true);
    p.then(|| x.map(|_| two()));
    one();
}

#[fwyb]
pub fn consumes_by_a_statement(p: bool) {
    let x = a();
    p.then(|| { x; });
    one();
}

#[fwyb]
pub fn moves_to_ignore(p: bool) {
    let x = a();
    p.then(move || { let _ = x; });
    one();
}

#[fwyb]
pub fn moves_to_match(p: bool) {
    let x = maybe(true);
    p.then(move || matches!(x, Some(_)));
    one();
}

#[fwyb]
pub fn moves_to_format(p: bool) {
    let x = (a(), 1_u8);
    p.then(move || format!("{}", x.1));
    one();
}

#[fwyb]
pub fn made_by_a_block(p: bool) {
    let _x = p.then({ one(); || a() });
    two();
}
