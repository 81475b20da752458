//! `std::convert`. The conversions between integers lose nothing, so they are casts.

use std::ptr::NonNull;

use super::{Int, Integer, Node, Reference, Scalar};

pub struct FromFor<T>(T);

impl FromFor<Int> {
    pub fn from(value: impl Scalar + Into<Int>) -> Int {
        primitive!(Cast, value.into())
    }
}

impl<T> FromFor<NonNull<T>> {
    pub fn from(reference: impl Reference<Target = T> + Into<NonNull<T>>) -> NonNull<T> {
        primitive!(Cast, reference.into())
    }
}

pub struct IntoFor<T>(T);

impl IntoFor<Int> {
    pub fn into<U: Integer + From<Int>>(this: Int) -> U {
        primitive!(Cast, this.into())
    }
}

impl IntoFor<bool> {
    pub fn into<U: Integer + From<bool>>(this: bool) -> U {
        primitive!(Cast, this.into())
    }
}

impl<T: Node> IntoFor<&T> {
    pub fn into(this: &T) -> NonNull<T> {
        primitive!(Cast, this.into())
    }
}

impl<T: Node> IntoFor<&mut T> {
    pub fn into(this: &mut T) -> NonNull<T> {
        primitive!(Cast, this.into())
    }
}
