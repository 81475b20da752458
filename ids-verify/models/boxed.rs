//! `std::boxed`.

use super::Impl;

impl<T> Impl<Box<T>> {
    pub fn new(value: T) -> Box<T> {
        primitive!(BoxNew, Box::new(value))
    }

    pub fn into_raw(boxed: Box<T>) -> *mut T {
        primitive!(IntoRaw, Box::into_raw(boxed))
    }

    pub unsafe fn from_raw(pointer: *mut T) -> Box<T> {
        primitive!(FromRaw, unsafe { Box::from_raw(pointer) })
    }

    pub fn leak<'a>(boxed: Box<T>) -> &'a mut T {
        unsafe { &mut *Box::into_raw(boxed) }
    }
}
