//! The order in which operands are evaluated, where it depends on their types.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;
use std::ptr;

#[intrinsic]
#[lc(positive: self.key > 0)]
pub struct Cell {
    key: i32,
    weight: f64,
}

#[fwyb]
fn floats_take_the_value_first() {
    let (mut total, mut last) = (0.0_f64, 0_u8);
    *{ last = 1; &mut total } += { last = 2; 1.0 };
    assert!(last == 1);
}

#[fwyb]
fn bad_floats_take_the_place_first() {
    let (mut total, mut last) = (0.0_f64, 0_u8);
    *{ last = 1; &mut total } += { last = 2; 1.0 };
    assert!(last == 2);
}

#[fwyb]
fn strings_take_the_place_first(mut text: String) {
    let mut last = 0_u8;
    *{ last = 1; &mut text } += { last = 2; "more" };
    assert!(last == 2);
}

#[fwyb]
fn value_sets_the_pointer() {
    let cell = Box::into_raw(Box::new(Cell { key: 1, weight: 0.0 }));
    let mut at: *mut Cell = ptr::null_mut();
    unsafe { (*at).weight += { at = cell; 1.0 } };
}

#[fwyb]
fn bad_value_clears_the_pointer() {
    let mut at = Box::into_raw(Box::new(Cell { key: 1, weight: 0.0 }));
    unsafe { (*at).weight += { at = ptr::null_mut(); 1.0 } };
}

#[fwyb]
fn unsupported_value_of_an_unknown_type(factor: f64) {
    let mut at = Box::into_raw(Box::new(Cell { key: 1, weight: 0.0 }));
    unsafe { (*at).weight += { at = ptr::null_mut(); factor * 2.0 } }; //~ IDS21 "order"
}

#[fwyb]
fn order_does_not_matter(factor: f64) {
    let (mut total, mut last) = (0.0_f64, 0_u8);
    total += { last = 1; factor * 2.0 };
    assert!(last == 1);
}
