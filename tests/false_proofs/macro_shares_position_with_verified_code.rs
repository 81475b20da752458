//! One macro makes an annotated and an unannotated caller of a restricted function. `check` panics.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
#[invariant(positive: self.n > 0)]
pub struct Pos {
    n: i32,
}

#[fwyb]
pub fn check(p: &Pos) {
    assert!(p.n > 0);
}

#[fwyb]
pub fn one() -> Pos {
    Pos { n: 1 }
}

#[fwyb(inline)]
fn set(p: &mut Pos, n: i32) {
    p.n = n;
}

macro_rules! setter {
    ($(#[$attribute:meta])* $name:ident, $value:literal) => {
        $(#[$attribute])*
        pub fn $name(p: &mut Pos) { set(p, $value); }
    };
}
setter!(
    #[fwyb]
    set_two,
    2
);
setter!(clear, 0);

pub fn demo() {
    let mut p = one();
    clear(&mut p);
    check(&p);
}
