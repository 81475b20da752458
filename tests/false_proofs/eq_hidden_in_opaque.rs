//! `Same<T>` is built under `T: Eq` and leaves in a `Box<dyn Any>`, so no signature shows it. `check` panics.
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
pub struct Bx<T>(Option<Same<T>>);
fn bx<U>(u: U) -> Box<dyn std::any::Any>
where
    U: 'static,
{
    Box::new(u)
}
#[fwyb]
fn hide<U: 'static>(u: U) -> Box<dyn std::any::Any> {
    bx(u)
}
#[fwyb]
pub fn same<T: Eq + 'static>(a: T, b: T) -> Option<Box<dyn std::any::Any>> {
    if a == b { Some(hide(Same { a, b })) } else { None }
}
pub fn demo() {
    check(same(Id { id: 1, note: 1 }, Id { id: 1, note: 2 }).unwrap().downcast_ref().unwrap());
}
