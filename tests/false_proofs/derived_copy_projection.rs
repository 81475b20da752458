//! A derived `Copy` needs `I::Item: Copy` too, so `ptr::read` makes a second owner here.

use ids_runtime::prelude::*;

#[intrinsic]
#[derive(Clone, Copy)]
pub struct Item<I: Iterator>(pub I::Item);

#[fwyb]
pub fn twice<I: Iterator + Copy>(v: Item<I>) -> (Item<I>, Item<I>) {
    let w = unsafe { std::ptr::read(&v) };
    (v, w)
}

#[derive(Clone, Copy)]
pub struct Boxes;
impl Iterator for Boxes {
    type Item = Box<u8>;
    fn next(&mut self) -> Option<Box<u8>> {
        None
    }
}

pub fn demo() {
    drop(twice::<Boxes>(Item(Box::new(1))));
}
