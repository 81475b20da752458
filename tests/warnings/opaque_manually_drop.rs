//! No specification asks `is_init()`, so a `ManuallyDrop` is opaque unless it holds an owner.

use ids_runtime::prelude::*;
use std::mem::ManuallyDrop;

#[intrinsic]
#[lc(any: true)]
struct Node {
    age: u8,
}

#[intrinsic]
#[owns(set![self.node])]
#[invariant(there: self.node != nil && live(self.node))]
pub struct Single {
    node: *mut Node,
}

#[fwyb]
impl Drop for Single {
    fn drop(&mut self) {
        drop(unsafe { Box::from_raw(self.node) });
    }
}

#[fwyb]
pub fn into_age(single: Single) -> u8 {
    let single = ManuallyDrop::new(single);
    let node = unsafe { Box::from_raw(single.node) };
    node.age
}

#[fwyb]
pub fn listed_new(name: String) -> ManuallyDrop<String> {
    ManuallyDrop::new(name)
}

#[fwyb]
pub unsafe fn listed_take(name: &mut ManuallyDrop<String>) -> String {
    unsafe { ManuallyDrop::take(name) }
}
