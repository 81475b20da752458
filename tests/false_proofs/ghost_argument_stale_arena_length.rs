//! A ghost argument's arena has its present length, whenever it was named. Both callers panic.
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
    #[ensures(!live(s.v[s.v.len()]))]
    fn past_the_end(s: &Store) {}
}

#[fwyb]
#[ensures(s.v.len() == old(s.v.len()) + 1 && !live(g.v[g.v.len()]))]
fn grow(s: &mut Store, #[ghost] g: &Store) {
    s.v.push(Slot { key: 1 });
}

#[fwyb]
pub fn through_a_ghost_parameter(s: &mut Store) {
    grow(s, ghost!(s));
    panic!("reached");
}

#[fwyb]
pub fn through_old(s: &mut Store) {
    s.v.push(Slot { key: 1 });
    ghost! { past_the_end(old(s)); }
    panic!("reached");
}

#[fwyb]
pub fn demo() {
    let mut s = Store { v: Vec::new() };
    through_old(&mut s);
}
