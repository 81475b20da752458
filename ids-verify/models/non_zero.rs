//! `std::num::NonZero`. A cast to it must be of a value that is not zero.

use std::num::NonZero;

use super::{Impl, Int, Natural};

impl Impl<NonZero<Int>> {
    pub fn new(value: Int) -> Option<NonZero<Int>> {
        if value == 0 { None } else { Some(unsafe { NonZero::new_unchecked(value) }) }
    }

    pub unsafe fn new_unchecked(value: Int) -> NonZero<Int> {
        primitive!(Cast, unsafe { NonZero::new_unchecked(value) })
    }

    pub fn get(this: NonZero<Int>) -> Int {
        primitive!(Cast, this.get())
    }
}

impl Impl<NonZero<Natural>> {
    pub fn checked_add(this: NonZero<Natural>, other: Natural) -> Option<NonZero<Natural>> {
        match this.get().checked_add(other) {
            Some(sum) => Some(unsafe { NonZero::new_unchecked(sum) }),
            None => None,
        }
    }

    pub fn saturating_add(this: NonZero<Natural>, other: Natural) -> NonZero<Natural> {
        unsafe { NonZero::new_unchecked(this.get().saturating_add(other)) }
    }
}
