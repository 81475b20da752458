//! A lemma about the contents of slots says nothing of their identity. `demo` panics.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
pub struct Slot {
    key: i32,
}

#[intrinsic]
pub struct Store {
    #[arena]
    v: Vec<Slot>,
}

ghost! {
    #[ensures(a.key == b.key ==> a == b)]
    fn extensional(a: Slot, b: Slot) {}
}

#[fwyb]
pub fn demo() {
    let mut s = Store { v: Vec::new() };
    s.v.push(Slot { key: 1 });
    s.v.push(Slot { key: 1 });
    ghost! { extensional(s.v[0], s.v[1]); }
    panic!("reached");
}
