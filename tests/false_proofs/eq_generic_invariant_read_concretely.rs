//! An invariant's `==` is `Eq` in generic code, and compares fields at a concrete type. `check`
//! panics.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
pub struct Id {
    id: u8,
    note: u8,
}
impl PartialEq for Id {
    fn eq(&self, other: &Id) -> bool {
        self.id == other.id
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

#[fwyb]
pub fn check(s: &Same<Id>) {
    assert!(s.a.note == s.b.note);
}

pub fn demo() {
    check(&same(Id { id: 1, note: 1 }, Id { id: 1, note: 2 }).unwrap());
}
