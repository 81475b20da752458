//! Raw pointers to fields, which hide a place from the borrow checker.

use ids_runtime::prelude::*;
use std::mem::MaybeUninit;
use std::ptr;

#[intrinsic]
#[lc(any: true)]
struct Node {
    count: u64,
    boxed: Box<u64>,
}

#[fwyb]
pub fn writes_into_a_box() {
    unsafe {
        let p = Box::into_raw(Box::new(Node { count: 0, boxed: Box::new(1) }));
        ptr::write(&raw mut *(*p).boxed, 2);
        ptr::write(&raw mut (*p).count, {
            (*p).boxed = Box::new(3);
            2
        });
        let count = &*(&raw const (*p).count);
        assert!(*count == 2);
        drop(Box::from_raw(p));
    }
}

#[fwyb]
pub fn unsupported_writes_into_a_replaced_box() {
    unsafe {
        let p = Box::into_raw(Box::new(Node { count: 0, boxed: Box::new(1) }));
        ptr::write(&raw mut *(*p).boxed, {
            (*p).boxed = Box::new(3);
            2
        });
        drop(Box::from_raw(p));
    }
}

#[fwyb]
pub fn bad_assigns_into_a_dropped_box() {
    unsafe {
        let p = Box::into_raw(Box::new(Node { count: 0, boxed: Box::new(1) }));
        ptr::drop_in_place(&raw mut (*p).boxed);
        *(*p).boxed = 2; //~ IDS23
        drop(Box::from_raw(p));
    }
}

#[fwyb]
pub fn bad_writes_into_a_dropped_box() {
    unsafe {
        let p = Box::into_raw(Box::new(Node { count: 0, boxed: Box::new(1) }));
        ptr::drop_in_place(&raw mut (*p).boxed);
        ptr::write(&raw mut *(*p).boxed, 2); //~ IDS23
        drop(Box::from_raw(p));
    }
}

#[fwyb]
#[requires(cell.is_init())]
pub unsafe fn unsupported_writes_into_a_dropped_cell(mut cell: MaybeUninit<Box<u64>>) -> u64 {
    unsafe {
        cell.assume_init_drop();
        ptr::write(&raw mut **cell.as_mut_ptr(), 2);
        *cell.assume_init()
    }
}

#[fwyb]
#[ensures(result == 1)]
pub fn copies_through_a_pointer() -> u8 {
    let boxed = Box::new(1u8);
    let copy = unsafe { *(&raw const *boxed) };
    drop(boxed);
    copy
}

#[fwyb]
pub fn unsupported_outlives_a_box() -> u8 {
    let boxed = Box::new(1u8);
    let seen = unsafe { &*(&raw const *boxed) };
    drop(boxed);
    *seen
}

#[fwyb]
pub fn unsupported_outlives_a_box_by_a_pattern() -> u8 {
    let boxed = Box::new((1u8, 2u8));
    unsafe {
        let (ref seen, _) = *(&raw const *boxed);
        drop(boxed);
        *seen
    }
}

#[fwyb]
pub fn unsupported_outlives_a_variable() -> &'static u8 {
    let number = 1u8;
    unsafe { &*(&raw const number) }
}

#[fwyb]
pub fn unsupported_outlives_a_cell(cell: MaybeUninit<u8>) -> &'static u8 {
    unsafe { &*cell.as_ptr() }
}

#[fwyb]
pub fn unsupported_lengthens_a_lifetime(short: &u8) -> &'static u8 {
    unsafe { *(&raw const short as *const &'static u8) }
}
