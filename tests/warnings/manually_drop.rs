//! Full `ManuallyDrop`s that are lost with their nodes, and panics while one is empty.

use ids_runtime::prelude::*;
use std::mem::ManuallyDrop;

#[intrinsic]
#[lc(any: true)]
struct Node<T> {
    value: ManuallyDrop<T>,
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
    pub fn drops_then_frees(self) {
        unsafe {
            ManuallyDrop::drop(&mut (*self.node).value);
            drop(Box::from_raw(self.node));
        }
    }

    pub fn frees_then_takes(self) -> T {
        let mut node = unsafe { Box::from_raw(self.node) };
        unsafe { ManuallyDrop::take(&mut node.value) }
    }

    pub fn frees_then_moves(self) -> T {
        let node = unsafe { Box::from_raw(self.node) };
        ManuallyDrop::into_inner(node.value)
    }

    pub fn forgets_on_purpose(self) {
        let _this = ManuallyDrop::new(self);
    }

    pub fn leaks_by_freeing(self) {
        drop(unsafe { Box::from_raw(self.node) });
    }

    pub fn leaks_at_the_end_of_a_scope(self) -> u8 {
        let node = unsafe { Box::from_raw(self.node) };
        node.age
    }

    pub fn leaks_by_dropping_the_box(self) {
        let node = unsafe { Box::from_raw(self.node) };
        drop(node);
    }

    pub fn leaks_by_overwriting(&mut self, value: T) {
        unsafe { (*self.node).value = ManuallyDrop::new(value) };
    }

    pub fn replaces(&mut self, value: T) {
        let old = unsafe { ManuallyDrop::take(&mut (*self.node).value) };
        unsafe { (*self.node).value = ManuallyDrop::new(value) };
        drop(old);
    }

    pub fn warns_of_a_panic_while_it_is_empty(&mut self, value: T) {
        unsafe {
            ManuallyDrop::drop(&mut (*self.node).value);
            (*self.node).value = ManuallyDrop::new(value);
        }
    }
}
