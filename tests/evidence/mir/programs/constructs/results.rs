//! The methods of `Result`, and those of `Option` that pair or fill.

use crate::marks::*;

#[fwyb]
pub fn ok_or_else(p: bool) {
    let _y = maybe(p).ok_or_else(b);
    two();
}

#[fwyb]
pub fn xor(p: bool, q: bool) {
    let _y = maybe(p).xor(maybe(q));
    two();
}

#[fwyb]
pub fn zip(p: bool, q: bool) {
    let _y = maybe(p).zip(q.then(b));
    two();
}

#[fwyb]
pub fn get_or_insert_with(p: bool) {
    let mut x = maybe(p);
    x.get_or_insert_with(|| { one(); a() }).look();
    two();
}

#[fwyb]
pub fn err(p: bool) {
    let _y = either(p).err();
    two();
}

#[fwyb]
pub fn is_ok_and(p: bool) {
    either(p).is_ok_and(|_x| { one(); true });
    two();
}

#[fwyb]
pub fn is_err_and(p: bool) {
    either(p).is_err_and(|_| { one(); true });
    two();
}

#[fwyb]
pub fn unwrap_or(p: bool) {
    let _y = either(p).unwrap_or(a());
    two();
}

#[fwyb]
pub fn unwrap_or_else(p: bool) {
    let _y = either(p).unwrap_or_else(|_error| a());
    two();
}

#[fwyb]
pub fn map(p: bool) {
    let _y = either(p).map(|_x| c());
    two();
}

#[fwyb]
pub fn map_err(p: bool) {
    let _y = either(p).map_err(|_| c());
    two();
}

#[fwyb]
pub fn map_or(p: bool) {
    let _y = either(p).map_or(c(), |_x| { one(); c() });
    two();
}

#[fwyb]
pub fn and_then(p: bool, q: bool) {
    let _y = either(p).and_then(|_x| either(q));
    two();
}

#[fwyb]
pub fn or_else(p: bool, q: bool) {
    let _y = either(p).or_else(|_error| either(q));
    two();
}
