//! A by-value owner lends `&mut` to another owner, which is left invalid. `check` panics.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
#[invariant(positive: self.n > 0)]
pub struct Pos {
    n: i32,
}

#[fwyb]
pub fn one() -> Pos {
    Pos { n: 1 }
}

#[fwyb]
pub fn check(p: &Pos) {
    assert!(p.n > 0);
}

#[intrinsic]
#[invariant(counted: self.steps >= 0)]
pub struct Cursor<'a> {
    pos: &'a mut Pos,
    steps: i32,
}

#[fwyb]
pub fn cursor(pos: &mut Pos) -> Cursor<'_> {
    Cursor { pos, steps: 0 }
}

#[fwyb]
pub fn finish(cursor: Cursor<'_>) {
    cursor.pos.n = -1;
}

pub fn demo() {
    let mut p = one();
    finish(cursor(&mut p));
    check(&p);
}
