//! Values that are moved out of a variable. Those named `listed_*` may leave a reference behind.

use ids_runtime::prelude::*;
use std::mem::MaybeUninit;

#[intrinsic]
pub struct Wrapper {
    number: Box<u64>,
}

#[fwyb]
impl std::ops::Deref for Wrapper {
    type Target = u64;

    fn deref(&self) -> &u64 {
        &*self.number
    }
}

#[fwyb]
#[requires(cell.is_init())]
pub unsafe fn without_a_borrow(cell: MaybeUninit<Wrapper>) -> Wrapper {
    unsafe { cell.assume_init_read() }
}

#[fwyb]
#[requires(cell.is_init())]
pub unsafe fn listed_deref(cell: MaybeUninit<Wrapper>) -> u64 {
    let seen: &u64 = unsafe { &**cell.assume_init_ref() };
    drop(unsafe { cell.assume_init_read() });
    *seen
}

#[fwyb]
#[requires(cell.is_init())]
pub unsafe fn listed_element(cell: MaybeUninit<Box<[u64; 2]>>) -> u64 {
    let seen = unsafe { &cell.assume_init_ref()[0] };
    drop(unsafe { cell.assume_init_read() });
    *seen
}

#[fwyb]
#[requires(cell.is_init())]
pub unsafe fn listed_item(cell: MaybeUninit<Vec<u64>>) -> u64 {
    for item in unsafe { cell.assume_init_ref() } {
        drop(unsafe { cell.assume_init_read() });
        return *item;
    }
    0
}
