//! `std::mem::MaybeUninit`.

use std::mem::MaybeUninit;

use super::Impl;

impl<T> Impl<MaybeUninit<T>> {
    pub fn new(value: T) -> MaybeUninit<T> {
        primitive!(MaybeUninit(New), MaybeUninit::new(value))
    }

    pub fn uninit() -> MaybeUninit<T> {
        primitive!(MaybeUninit(Uninit), MaybeUninit::uninit())
    }

    pub fn zeroed() -> MaybeUninit<T> {
        primitive!(MaybeUninit(Zeroed), MaybeUninit::zeroed())
    }

    pub fn write(this: &mut MaybeUninit<T>, value: T) -> &mut T {
        primitive!(MaybeUninit(Write), this.write(value))
    }

    pub fn as_ptr(this: &MaybeUninit<T>) -> *const T {
        primitive!(MaybeUninit(Pointer), this.as_ptr())
    }

    pub fn as_mut_ptr(this: &mut MaybeUninit<T>) -> *mut T {
        primitive!(MaybeUninit(Pointer), this.as_mut_ptr())
    }

    pub unsafe fn assume_init(this: MaybeUninit<T>) -> T {
        primitive!(MaybeUninit(Into), unsafe { this.assume_init() })
    }

    pub unsafe fn assume_init_read(this: &MaybeUninit<T>) -> T {
        primitive!(MaybeUninit(Read), unsafe { this.assume_init_read() })
    }

    pub unsafe fn assume_init_ref(this: &MaybeUninit<T>) -> &T {
        primitive!(MaybeUninit(Borrow), unsafe { this.assume_init_ref() })
    }

    pub unsafe fn assume_init_mut(this: &mut MaybeUninit<T>) -> &mut T {
        primitive!(MaybeUninit(Borrow), unsafe { this.assume_init_mut() })
    }

    pub unsafe fn assume_init_drop(this: &mut MaybeUninit<T>) {
        primitive!(MaybeUninit(Drop), unsafe { this.assume_init_drop() })
    }
}
