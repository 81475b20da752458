//! Two returned slots differ, though their contents are equal. `demo` panics.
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

#[fwyb]
#[requires(s.v.len() >= 2)]
#[ensures(result.0 != result.1 && result.0.key == s.v[0].key && result.1.key == s.v[1].key)]
unsafe fn first_two(s: &Store) -> (&Slot, &Slot) {
    (&s.v[0], &s.v[1])
}

#[fwyb]
pub fn demo() {
    let mut s = Store { v: Vec::new() };
    s.v.push(Slot { key: 1 });
    s.v.push(Slot { key: 1 });
    let two = unsafe { first_two(&s) };
    panic!("reached");
}
