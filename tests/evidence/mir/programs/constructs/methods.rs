//! The methods of `Option`, `Result` and `bool`, which own their arguments until they return.

use crate::marks::*;

#[fwyb]
pub fn map(p: bool) {
    let _y = maybe(p).map(|_x| { one(); b() });
    two();
}

#[fwyb]
pub fn map_ignores(p: bool) {
    let _y = maybe(p).map(|_| { let _z = c(); b() });
    two();
}

#[fwyb]
pub fn map_takes_apart(p: bool) {
    let _y = p.then(|| (a(), b(), c())).map(|(_x, _, z)| { one(); z });
    two();
}

#[fwyb]
pub fn map_to_a_function(p: bool) {
    maybe(p).map(drop);
    one();
}

#[fwyb]
pub fn map_to_a_constructor(p: bool) {
    let _x = maybe(p).map(Some);
    one();
}

#[fwyb]
pub fn map_or(p: bool) {
    let _y = maybe(p).map_or(either(false), |x| { one(); Ok(x) });
    two();
}

#[fwyb]
pub fn map_or_drops_both(p: bool) {
    let _y = maybe(p).map_or(b(), |_x| { one(); b() });
    two();
}

#[fwyb]
pub fn map_or_else(p: bool) {
    let _y = maybe(p).map_or_else(b, |_x| { one(); b() });
    two();
}

#[fwyb]
pub fn and(p: bool, q: bool) {
    let _y = maybe(p).and(q.then(b));
    one();
}

#[fwyb]
pub fn and_then(p: bool, q: bool) {
    let _y = maybe(p).and_then(|_x| q.then(b));
    one();
}

#[fwyb]
pub fn or(p: bool) {
    let _y = p.then(|| either(true)).or(Some(either(false)));
    one();
}

#[fwyb]
pub fn or_else(p: bool) {
    let _y = maybe(p).or_else(|| { let _z = b(); None });
    one();
}

#[fwyb]
pub fn filter(p: bool, q: bool) {
    let _y = maybe(p).filter(|x| { x.look(); let _z = b(); q });
    one();
}

#[fwyb]
pub fn flatten(p: bool, q: bool) {
    let _y = p.then(|| maybe(q)).flatten();
    one();
}

#[fwyb]
pub fn ok_or(p: bool) {
    let _y = maybe(p).ok_or(b());
    one();
}

#[fwyb]
pub fn take_and_replace(p: bool) {
    let mut x = p.then(|| either(true));
    x.replace(either(false));
    one();
    x.take();
    two();
}

#[fwyb]
pub fn insert(p: bool) {
    let mut x = p.then(|| either(true));
    x.insert(either(false));
    one();
}

#[fwyb]
pub fn unwrap(p: bool) {
    let _x = maybe(p).unwrap();
    one();
}

#[fwyb]
pub fn expect(p: bool) {
    let _x = maybe(p).expect({ one(); "present" });
    two();
}

#[fwyb]
pub fn unwrap_or(p: bool) {
    let _x = p.then(|| either(true)).unwrap_or(either(false));
    one();
}

#[fwyb]
pub fn unwrap_or_leaves_early(p: bool, q: bool) {
    let _y = b();
    let _x = maybe(p).unwrap_or(if q { return } else { a() });
    one();
}

#[fwyb]
pub fn moved_receiver_leaves_early(p: bool, q: bool) {
    let x = maybe(p);
    let _y = b();
    x.ok_or(if q { return } else { c() });
    one();
}

#[fwyb]
pub fn unwrap_or_else(p: bool) {
    let _x = maybe(p).unwrap_or_else(|| { let _y = b(); a() });
    one();
}

#[fwyb]
pub fn is_some_and(p: bool) {
    if maybe(p).is_some_and(|_x| { one(); true }) { two(); }
}

#[fwyb]
pub fn is_none_or(p: bool) {
    if maybe(p).is_none_or(|_| { one(); false }) { two(); }
}

#[fwyb]
pub fn borrowing(p: bool) {
    let mut x = maybe(p);
    if x.is_some() { x.as_ref().map(A::look); }
    if x.as_mut().is_none() { one(); }
}

#[fwyb]
pub fn ok(p: bool) {
    let _x = either(p).ok();
    one();
}

#[fwyb]
pub fn ok_of_a_variable(p: bool) {
    let x = either(p);
    let _z = c();
    let _y = x.ok();
    one();
}

#[fwyb]
pub fn is_ok(p: bool) {
    let x = either(p);
    if x.is_ok() { one(); }
    if x.is_err() { two(); }
}

#[fwyb]
pub fn then(p: bool) {
    let _x = ({ one(); p }).then(|| { let _y = b(); a() });
    two();
}

#[fwyb]
pub fn then_some(p: bool) {
    let _x = ({ one(); p }).then_some(a());
    two();
}

#[fwyb]
pub fn map_of_a_variable(p: bool) {
    let x = maybe(p);
    let _z = c();
    x.map(|_| one());
    two();
}

#[fwyb]
pub fn map_by_reference(p: bool) {
    let x = maybe(p);
    x.map(|ref _y| one());
    two();
}

#[fwyb]
pub fn map_of_a_box(p: bool) {
    let x = Box::new(maybe(p));
    x.map(|_| one());
    two();
}

#[fwyb]
pub fn map_of_a_field(p: bool) {
    let all = (b(), maybe(p));
    all.1.map(|_| one());
    two();
}

#[fwyb]
pub fn map_to_a_box(p: bool) {
    let _x = maybe(p).map(Box::new);
    one();
}

#[fwyb]
pub fn map_to_forget(p: bool) {
    maybe(p).map(std::mem::forget);
    one();
}

#[fwyb]
pub fn and_of_variables(p: bool, q: bool) {
    let (x, y) = (maybe(p), q.then(b));
    let _z = x.and(y);
    one();
}

#[fwyb]
pub fn or_of_variables(p: bool, q: bool) {
    let (x, y) = (maybe(p), maybe(q));
    let _z = x.or(y);
    one();
}

#[fwyb]
pub fn filter_of_a_variable(p: bool, q: bool) {
    let x = maybe(p);
    let _y = x.filter(|_| q);
    one();
}

#[fwyb]
pub fn ok_or_of_variables(p: bool) {
    let (x, y) = (maybe(p), b());
    let _z = x.ok_or(y);
    one();
}

#[fwyb]
pub fn then_some_of_a_variable(p: bool) {
    let x = a();
    let _y = p.then_some(x);
    one();
}

#[fwyb]
pub fn map_or_of_a_variable(p: bool) {
    let y = b();
    let _z = maybe(p).map_or(y, |_| { let _w = c(); b() });
    one();
}

#[fwyb]
pub fn map_or_with_the_default_moved_late(p: bool) {
    let (x, y) = (maybe(p), b());
    let _z = Option::map_or(x, Some(y), |_x| None);
    one();
}

#[fwyb]
pub fn insert_leaves_early(p: bool) {
    let mut x = Some(b());
    x.insert(if p { return } else { b() });
    one();
}

#[fwyb]
pub fn expect_leaves_early(p: bool, q: bool) {
    let x = maybe(p);
    let _y = b();
    x.expect(if q { return } else { "present" });
    one();
}
