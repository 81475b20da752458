//! Values that are lost though nothing panics, and panics while a field is empty.

use ids_runtime::prelude::*;
use std::alloc::{Layout, dealloc};
use std::mem::{self, MaybeUninit};
use std::ptr;

#[intrinsic]
#[lc(any: true)]
struct Node<T> {
    value: MaybeUninit<T>,
    #[payload]
    name: String,
    age: u8,
}

#[intrinsic]
#[owns(set![self.node])]
#[invariant(filled: self.node != nil && self.node.value.is_init())]
pub struct Single<T> {
    node: *mut Node<T>,
}

#[fwyb]
impl<T> Single<T> {
    pub fn new(value: T, name: String) -> Self {
        Single { node: Box::into_raw(Box::new(Node { value: MaybeUninit::new(value), name, age: 0 })) }
    }

    pub fn into_value(self) -> T {
        unsafe { Box::from_raw(self.node).value.assume_init() }
    }

    pub fn leaks_by_freeing(self) {
        drop(unsafe { Box::from_raw(self.node) });
    }

    pub fn forgets_on_purpose(self) {
        mem::forget(unsafe { Box::from_raw(self.node) }.value);
    }

    pub fn leaks_by_writing(&mut self, value: T) {
        unsafe { (*self.node).value.write(value) };
    }

    pub fn leaks_by_assigning(&mut self, value: T) {
        unsafe { (*self.node).value = MaybeUninit::new(value) };
    }

    pub fn replaces(&mut self, value: T) -> T {
        unsafe { mem::replace(&mut (*self.node).value, MaybeUninit::new(value)).assume_init() }
    }

    pub fn leaks_a_plain_field(&mut self, name: String) {
        unsafe { ptr::write(&raw mut (*self.node).name, name) };
    }

    pub fn renames(&mut self, name: String) {
        unsafe {
            ptr::drop_in_place(&raw mut (*self.node).name);
            ptr::write(&raw mut (*self.node).name, name);
        }
    }

    pub fn leaks_by_dealloc(self) -> T {
        unsafe {
            let value = (*self.node).value.assume_init_read();
            dealloc(self.node as *mut u8, Layout::new::<Node<T>>());
            value
        }
    }

    pub fn leaks_in_each_round(&mut self, make: impl Fn() -> T) {
        #[invariant(valid(self) && self.node == old(self.node))]
        for _ in 0..3 {
            let value = make();
            unsafe { (*self.node).value.write(value) };
        }
    }

    pub fn warns_between_read_and_write(&mut self, change: impl FnOnce(T) -> T) {
        unsafe {
            let value = change(ptr::read((*self.node).value.as_ptr()));
            ptr::write((*self.node).value.as_mut_ptr(), value);
        }
    }

    pub fn warns_as_it_drops_in_place(&mut self, value: T) {
        unsafe {
            (*self.node).value.assume_init_drop();
            (*self.node).value.write(value);
        }
    }
}

#[fwyb]
impl Single<u8> {
    pub fn overwrites_a_number(&mut self) {
        unsafe { (*self.node).value.write(0) };
    }
}
