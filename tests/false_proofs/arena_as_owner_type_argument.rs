//! Safe code puts an arena of its own into a tracked field of a generic owner.
#![allow(unused, dangerous_implicit_autorefs)]
use ids_runtime::prelude::*;
#[intrinsic]
#[lc(p: self.key > 0)]
#[derive(Default)]
pub struct Slot {
    key: i32,
}
#[intrinsic]
#[invariant(p: self.v.len() > 0)]
pub struct Store {
    #[arena]
    v: Vec<Slot>,
}
#[fwyb]
pub fn store() -> Store {
    let mut v: Vec<Slot> = Vec::new();
    v.push(Slot { key: 1 });
    Store { v }
}
#[intrinsic]
#[invariant(t: true)]
pub struct O<T> {
    t: T,
}
#[fwyb]
pub fn o<T>(t: T) -> O<T> {
    O { t }
}
#[fwyb]
pub fn ck(o: &O<Vec<Slot>>) {
    if o.t.len() > 0 {
        assert!(o.t[0].key > 0);
    }
}
pub fn demo() {
    ck(&o(vec![Slot::default()]))
}
