//! The temporaries of a block's tail are dropped at its end, before a pointer into one is used.

use ids_runtime::prelude::*;
use std::ptr;

#[fwyb]
#[ensures(result == 1)]
pub fn read() -> u8 {
    unsafe { *{ &raw const *Box::new(1u8) } }
}

#[fwyb]
pub fn write() {
    unsafe { ptr::write({ &raw mut *Box::new(1u8) }, 2) }
}

pub fn demo() {
    println!("{}", read());
    write();
}
