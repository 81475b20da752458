//! A macro may make an `impl` that names things through `$crate`.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;

pub trait Marked {}

impl Marked for u8 {}

#[intrinsic]
pub struct Counter<T> {
    count: u8,
    value: T,
}

macro_rules! getter {
    ($name:ident) => {
        #[fwyb]
        impl<T: $crate::macro_impls::Marked> Counter<T> {
            #[ensures(result == self.count)]
            fn $name(&self) -> u8 {
                self.count
            }
        }
    };
}

getter!(count);

#[fwyb]
#[ensures(result == 3)]
fn calls_it() -> u8 {
    let counter = Counter { count: 3, value: 0_u8 };
    counter.count()
}

#[fwyb]
#[ensures(result == 4)]
fn bad_calls_it() -> u8 {
    let counter = Counter { count: 3, value: 0_u8 };
    counter.count()
}
