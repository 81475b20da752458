//! `std::process`. Ending the process counts as a panic.

use std::process;

pub fn abort() -> ! {
    primitive!(Panic("this `abort` may be reached"), process::abort())
}

pub fn exit(code: i32) -> ! {
    primitive!(Panic("this `exit` may be reached"), process::exit(code))
}
