//! A function without a bound carries an equality into another type. `check` panics.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
pub struct Id {
    id: u8,
    note: u8,
}

impl PartialEq for Id {
    fn eq(&self, o: &Id) -> bool {
        self.id == o.id
    }
}
impl Eq for Id {}

#[intrinsic]
#[invariant(equal: self.a == self.b)]
pub struct Same<T> {
    a: T,
    b: T,
}

#[fwyb]
pub fn same<T: Eq>(a: T, b: T) -> Option<Same<T>> {
    if a == b { Some(Same { a, b }) } else { None }
}

#[intrinsic]
#[invariant(equal: self.a == self.b)]
pub struct Two<T> {
    a: T,
    b: T,
}

#[fwyb]
pub fn conv<T>(s: Same<T>) -> Two<T> {
    Two { a: s.a, b: s.b }
}

#[fwyb]
pub fn check(s: &Two<Id>) {
    assert!(s.a.note == s.b.note);
}

pub fn demo() {
    check(&conv(same(Id { id: 1, note: 1 }, Id { id: 1, note: 2 }).unwrap()));
}
