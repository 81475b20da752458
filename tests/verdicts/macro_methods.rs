//! A method that a macro writes belongs to the one `impl` block that calls the macro.

use ids_runtime::prelude::*;

#[intrinsic]
#[invariant(small: self.len <= 10)]
pub struct Bus {
    len: usize,
}

#[intrinsic]
pub struct Car {
    len: usize,
}

macro_rules! bus_methods {
    () => {
        #[fwyb]
        #[ensures(self.len == 0)]
        pub fn wipe(&mut self) {
            self.len = 0;
        }

        #[fwyb]
        pub fn bad_overfill(&mut self) {
            self.len = 11;
        }
    };
}

macro_rules! in_two_blocks {
    () => {
        #[fwyb]
        pub fn unsupported_twice(&self) -> usize {
            self.len
        }
    };
}

impl Bus {
    #![allow(dead_code)]
    bus_methods!();
    in_two_blocks!();
}

impl Car {
    in_two_blocks!();
}

#[fwyb]
#[ensures(bus.len == 0)]
pub fn caller(bus: &mut Bus) {
    bus.wipe();
}
