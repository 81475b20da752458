//! A macro-made alias hides `Id`, so `Same<Id>` is built with a hand-written `==` and read structurally. `check` panics.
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
#[invariant(e: self.a == self.b)]
pub struct Same<T> {
    a: T,
    b: T,
}
#[fwyb]
pub fn check(s: &Same<Id>) {
    assert!(s.a.note == s.b.note);
}
#[fwyb]
#[ensures(result == (*a == *b))]
fn eqv<T: Eq>(a: &T, b: &T) -> bool {
    *a == *b
}
macro_rules! al {
    ($n:ident) => {
        pub type $n = Id;
    };
}
al!(A);
#[fwyb]
pub fn same(a: A, b: A) -> Option<Same<A>> {
    if eqv(&a, &b) { Some(Same { a, b }) } else { None }
}
pub fn demo() {
    check(&same(Id { id: 1, note: 1 }, Id { id: 1, note: 2 }).unwrap());
}
