//! `std::mem::MaybeUninit`. The verifier does not follow its contents.

use std::mem::MaybeUninit;

use super::Impl;

impl<T> Impl<MaybeUninit<T>> {
    pub fn new(value: T) -> MaybeUninit<T> {
        primitive!(MaybeUninit, MaybeUninit::new(value))
    }

    pub fn uninit() -> MaybeUninit<T> {
        primitive!(MaybeUninit, MaybeUninit::uninit())
    }

    pub fn zeroed() -> MaybeUninit<T> {
        primitive!(MaybeUninit, MaybeUninit::zeroed())
    }

    pub fn write(this: &mut MaybeUninit<T>, value: T) -> &mut T {
        primitive!(MaybeUninit, this.write(value))
    }

    pub fn as_ptr(this: &MaybeUninit<T>) -> *const T {
        primitive!(MaybeUninit, this.as_ptr())
    }

    pub fn as_mut_ptr(this: &mut MaybeUninit<T>) -> *mut T {
        primitive!(MaybeUninit, this.as_mut_ptr())
    }

    pub unsafe fn assume_init(this: MaybeUninit<T>) -> T {
        primitive!(MaybeUninit, unsafe { this.assume_init() })
    }

    pub unsafe fn assume_init_read(this: &MaybeUninit<T>) -> T {
        primitive!(MaybeUninit, unsafe { this.assume_init_read() })
    }

    pub unsafe fn assume_init_ref(this: &MaybeUninit<T>) -> &T {
        primitive!(MaybeUninit, unsafe { this.assume_init_ref() })
    }

    pub unsafe fn assume_init_mut(this: &mut MaybeUninit<T>) -> &mut T {
        primitive!(MaybeUninit, unsafe { this.assume_init_mut() })
    }

    pub unsafe fn assume_init_drop(this: &mut MaybeUninit<T>) {
        primitive!(MaybeUninit, unsafe { this.assume_init_drop() })
    }
}
