//! `std::ptr`, and the methods of raw pointers.

use std::ptr::{self, NonNull};

use super::Impl;

pub fn null<T>() -> *const T {
    primitive!(Null, ptr::null())
}

pub fn null_mut<T>() -> *mut T {
    primitive!(Null, ptr::null_mut())
}

pub fn from_ref<T>(reference: &T) -> *const T {
    reference as *const T
}

pub fn from_mut<T>(reference: &mut T) -> *mut T {
    reference as *mut T
}

pub fn eq<T>(left: *const T, right: *const T) -> bool {
    left == right
}

pub unsafe fn read<T>(source: *const T) -> T {
    primitive!(Raw(Read), unsafe { ptr::read(source) })
}

pub unsafe fn write<T>(target: *mut T, value: T) {
    primitive!(Raw(Write), unsafe { ptr::write(target, value) })
}

pub unsafe fn replace<T>(target: *mut T, value: T) -> T {
    primitive!(Raw(Replace), unsafe { ptr::replace(target, value) })
}

pub unsafe fn drop_in_place<T>(target: *mut T) {
    primitive!(Raw(Drop), unsafe { ptr::drop_in_place(target) })
}

impl<T> Impl<*const T> {
    pub unsafe fn read(this: *const T) -> T {
        primitive!(Raw(Read), unsafe { this.read() })
    }

    pub fn is_null(this: *const T) -> bool {
        primitive!(IsNull, this.is_null())
    }

    pub fn cast_mut(this: *const T) -> *mut T {
        this as *mut T
    }

    pub unsafe fn as_ref<'a>(this: *const T) -> Option<&'a T> {
        if this.is_null() { None } else { Some(unsafe { &*this }) }
    }
}

impl<T> Impl<*mut T> {
    pub unsafe fn read(this: *mut T) -> T {
        primitive!(Raw(Read), unsafe { this.read() })
    }

    pub unsafe fn write(this: *mut T, value: T) {
        primitive!(Raw(Write), unsafe { this.write(value) })
    }

    pub unsafe fn replace(this: *mut T, value: T) -> T {
        primitive!(Raw(Replace), unsafe { this.replace(value) })
    }

    pub unsafe fn drop_in_place(this: *mut T) {
        primitive!(Raw(Drop), unsafe { this.drop_in_place() })
    }

    pub fn cast<U>(this: *mut T) -> *mut U {
        primitive!(Raw(Retype), this.cast())
    }

    pub fn is_null(this: *mut T) -> bool {
        primitive!(IsNull, this.is_null())
    }

    pub fn cast_const(this: *mut T) -> *const T {
        this as *const T
    }

    pub unsafe fn as_ref<'a>(this: *mut T) -> Option<&'a T> {
        if this.is_null() { None } else { Some(unsafe { &*this }) }
    }

    pub unsafe fn as_mut<'a>(this: *mut T) -> Option<&'a mut T> {
        if this.is_null() { None } else { Some(unsafe { &mut *this }) }
    }
}

impl<T> Impl<NonNull<T>> {
    pub fn new(pointer: *mut T) -> Option<NonNull<T>> {
        primitive!(NonNullNew, NonNull::new(pointer))
    }

    pub unsafe fn new_unchecked(pointer: *mut T) -> NonNull<T> {
        primitive!(Cast, unsafe { NonNull::new_unchecked(pointer) })
    }

    pub fn from_ref(reference: &T) -> NonNull<T> {
        primitive!(Cast, NonNull::from_ref(reference))
    }

    pub fn from_mut(reference: &mut T) -> NonNull<T> {
        primitive!(Cast, NonNull::from_mut(reference))
    }

    pub fn as_ptr(this: NonNull<T>) -> *mut T {
        primitive!(Cast, this.as_ptr())
    }

    pub unsafe fn as_ref<'a>(this: &NonNull<T>) -> &'a T {
        unsafe { &*this.as_ptr() }
    }

    pub unsafe fn as_mut<'a>(this: &mut NonNull<T>) -> &'a mut T {
        unsafe { &mut *this.as_ptr() }
    }
}
