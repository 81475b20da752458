//! `for` over annotated iterators: the head, each `next`, and the drops of items and iterator.

use crate::marks::*;

#[intrinsic]
pub struct Source(bool);

#[intrinsic]
pub struct Items(bool);

#[fwyb]
impl IntoIterator for Source {
    type Item = (A, B);
    type IntoIter = Items;

    fn into_iter(self) -> Items {
        println!("iterators::Source::into_iter");
        Items(self.0)
    }
}

#[fwyb]
impl Iterator for Items {
    type Item = (A, B);

    fn next(&mut self) -> Option<(A, B)> {
        println!("iterators::Items::next");
        if self.0 { Some((A { number: 0 }, B { number: 0 })) } else { None }
    }
}

#[fwyb]
impl Drop for Items {
    fn drop(&mut self) {
        println!("iterators::Items::drop");
    }
}

#[fwyb]
pub fn left_by_break(p: bool) {
    let _outer = c();
    for (_x, _y) in Source({ one(); p }) { let _z = d(); break; }
    two();
}

#[fwyb]
pub fn left_by_return(p: bool) {
    let _outer = c();
    for _pair in Items(p) { return; }
    two();
}

#[fwyb]
fn continued(p: bool, q: bool) {
    for (x, _y) in Source(p) { if q { continue; } drop(x); one(); }
    two();
}

#[fwyb]
pub fn left_by_a_label(p: bool, q: bool) {
    'outer: for _first in Items(p) {
        for _second in Source(q) { break 'outer; }
        one();
        break;
    }
    two();
}

#[fwyb]
fn over_an_array() {
    for _ in { one(); [1_u8, 2] } { let _x = a(); break; }
    two();
}
