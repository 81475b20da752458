//! Temporaries with a `drop` in chains of `let`, which only edition 2024 has.

use crate::marks::*;

#[fwyb]
pub fn condition_before_let(x: bool, y: bool) {
    if a().is(x)
        && let true = y
    {
        one();
    } else {
        two();
    }
    three();
}

#[fwyb]
pub fn condition_after_let(x: bool, y: bool) {
    if let true = y
        && a().is(x)
    {
        one();
    } else {
        two();
    }
    three();
}

#[fwyb]
pub fn condition_between_lets(x: bool, y: bool) {
    if let true = x
        && a().is(y)
        && let true = fail_if(false)
    {
        one();
    }
    two();
}

#[fwyb]
pub fn condition_of_while(x: bool, y: bool) {
    while let true = x
        && a().is(y)
    {
        one();
    }
    two();
}

#[fwyb]
pub fn scrutinee_in_a_chain(x: bool, y: bool) {
    if x && let true = a().is(y) {
        one();
    } else {
        two();
    }
    three();
}
