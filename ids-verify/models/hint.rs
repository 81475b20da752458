//! `std::hint`.

use std::hint;

pub unsafe fn unreachable_unchecked() -> ! {
    primitive!(Unreachable("this `unreachable_unchecked` may be reached"), unsafe {
        hint::unreachable_unchecked()
    })
}
