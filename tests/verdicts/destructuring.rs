//! Destructuring assignment: the value comes first, and then each place, from left to right.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;
use std::ptr::null_mut;

#[intrinsic]
pub struct Spot {
    x: u8,
    y: u8,
}

#[intrinsic]
pub struct Pair(u8, u8);

#[intrinsic]
#[lc(linked: self.next == nil || live(self.next))]
pub struct Node {
    key: i32,
    next: *mut Node,
}

#[intrinsic]
#[invariant(ordered: self.low <= self.high)]
pub struct Span {
    low: u8,
    high: u8,
}

#[intrinsic]
#[invariant(ordered: self.0 <= self.1)]
pub struct Ends(u8, u8);

#[fwyb]
#[ensures(result == (b, a))]
fn swaps(mut a: u8, mut b: u8) -> (u8, u8) {
    (a, b) = (b, a);
    (a, b)
}

#[fwyb]
#[ensures(result == (b, b))]
fn bad_swaps_one_after_the_other(mut a: u8, mut b: u8) -> (u8, u8) {
    (a, b) = (b, a);
    (a, b)
}

#[fwyb]
fn nests_and_skips() {
    let (a, b, c, x, y);
    (a, (_, b), .., c) = (1_u8, (2_u8, 3_u8), 4_u8, 5_u8, 6_u8);
    assert!(a == 1 && b == 3 && c == 6);
    (Spot { y: x, .. }, Pair(_, y)) = (Spot { x: 7, y: 8 }, Pair(9, 10));
    assert!(x == 8 && y == 10);
    _ = a;
    () = ();
}

#[fwyb]
fn takes_shorthand_fields(point: Spot) {
    let (x, y);
    Spot { x, y } = point;
    assert!(x == point.x && y == point.y);
}

#[fwyb]
fn takes_guarded_fields(span: &Span, ends: &Ends) {
    let (low, top, first, second);
    Span { low, high: top } = *span;
    Ends(first, second) = *ends;
    assert!(low <= top && first <= second);
}

#[fwyb]
fn the_last_assignment_wins() {
    let mut a = 0_u8;
    (a, a) = (1, 2);
    assert!(a == 2);
}

#[fwyb]
fn reborrows(a: &mut u8, b: &mut u8) {
    let (mut first, mut second): (&u8, &mut u8);
    (first, second) = (a, b);
    *second = *first;
    assert!(*second == *first);
}

#[fwyb]
impl Span {
    fn set(&mut self, a: u8, b: u8) {
        (self.low, self.high) = if a < b { (a, b) } else { (b, a) };
    }

    fn bad_flip(&mut self) {
        (self.low, self.high) = (self.high, self.low);
    }
}

#[fwyb]
#[requires(other != nil)]
#[modifies(set![other])]
#[ensures(other.key == 1)]
unsafe fn a_place_sees_the_assignments_to_its_left(other: *mut Node) {
    let mut at: *mut Node = null_mut();
    unsafe { (at, (*at).key) = (other, 1) };
}

#[fwyb]
#[requires(other != nil)]
#[modifies(set![other])]
unsafe fn bad_place_is_found_beforehand(other: *mut Node) {
    let mut at = other;
    unsafe { (at, (*at).key) = (null_mut(), 1) };
}

#[intrinsic]
pub struct Token(u8);

#[fwyb]
impl Drop for Token {
    #[ensures(true)]
    fn drop(&mut self) {}
}

#[fwyb]
fn drops_old_values_and_unbound_parts(mut a: Token, mut b: Token, c: Token) {
    (a, _, b) = (Token(1), Token(2), Token(3));
    (a, b) = (b, a);
    _ = c;
    _ = Token(4);
    assert!(a.0 == 3 && c.0 == c.0);
}

#[fwyb]
fn leaves_early(mut a: Token, mut b: u8, stop: bool) {
    (*{ if stop { return } else { &mut b } }, a) = (1, Token(2));
}

#[fwyb]
fn unsupported_conversion(text: &String) {
    let mut view: &str = "";
    (view,) = (text,);
}
