//! Arrays whose elements have a `drop`.

use crate::marks::*;

#[fwyb]
pub fn elements_in_order() {
    let _kept = [either(true), either(false)];
    one();
}

#[fwyb]
pub fn overwritten_element(x: bool) {
    let mut kept = [either(true), either(false)];
    kept[if x { 0 } else { 1 }] = either(false);
    one();
}

#[fwyb]
pub fn taken_element(x: bool) {
    let mut kept = [Some(either(true)), Some(either(false))];
    drop(kept[if x { 0 } else { 1 }].take());
    one();
}
