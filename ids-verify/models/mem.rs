//! The functions of `std::mem`.

use std::mem;

pub fn replace<T>(place: &mut T, value: T) -> T {
    primitive!(Replace, mem::replace(place, value))
}

pub fn take<T: Default>(place: &mut T) -> T {
    mem::replace(place, T::default())
}

pub fn swap<T>(left: &mut T, right: &mut T) {
    primitive!(Swap, mem::swap(left, right))
}

pub fn forget<T>(value: T) {
    primitive!(Forget, mem::forget(value))
}

pub fn drop<T>(value: T) {
    primitive!(Drop, mem::drop(value))
}

pub fn size_of<T>() -> usize {
    primitive!(Unknown, mem::size_of::<T>())
}

pub fn align_of<T>() -> usize {
    primitive!(Unknown, mem::align_of::<T>())
}
