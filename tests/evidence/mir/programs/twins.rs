//! A function, and twins that each differ from it as a wrong model could.

use crate::marks::*;

#[fwyb]
pub fn original(p: bool) {
    let (x, y) = (a(), b());
    if p {
        drop(x);
        one();
    }
    two();
}

#[fwyb]
pub fn swapped_calls(p: bool) {
    let (y, x) = (b(), a());
    let y = y;
    if p {
        drop(x);
        one();
    }
    two();
}

#[fwyb]
pub fn swapped_drops(p: bool) {
    let (x, y) = (a(), b());
    let x = x;
    if p {
        drop(x);
        one();
    }
    two();
}

#[fwyb]
pub fn missing_drop(p: bool) {
    let (x, y) = (a(), b());
    if p {
        std::mem::forget(x);
        one();
    }
    two();
}

#[fwyb]
pub fn late_drop(p: bool) {
    let (x, y) = (a(), b());
    if p {
        one();
        drop(x);
    }
    two();
}
