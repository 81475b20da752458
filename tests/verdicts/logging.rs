//! `cfg!` may be either way, and a macro that takes expressions may read the fields of an owner.

use ids_runtime::prelude::*;

macro_rules! info {
    ($($message:tt)*) => { println!($($message)*) };
}
macro_rules! note {
    ($text:literal $(, $value:expr)*) => { eprintln!($text $(, $value)*) };
}
macro_rules! error {
    ($text:literal, $place:expr) => { $place = 99 };
}

#[intrinsic]
#[invariant(small: self.len <= 10)]
pub struct Bus {
    len: usize,
}

#[fwyb]
impl Bus {
    #[ensures(self.len == old(self.len))]
    pub fn logs(&mut self, other: &Bus) {
        info!("{} and {}", self.len, other.len);
        note!("{}", self.len);
    }

    pub fn never_macro_that_writes(&mut self) {
        error!("{}", self.len);
    }

    #[ensures(self.len <= old(self.len))]
    pub fn either_way(&mut self) {
        if cfg!(debug_assertions) && self.len > 0 {
            self.len -= 1;
        }
    }

    #[ensures(self.len == 0)]
    pub fn bad_only_in_this_build(&mut self) {
        if cfg!(debug_assertions) {
            self.len = 0;
        }
    }
}
