//! The `drop` of `Inner` runs after that of `Outer`, and relies on the owner in its `ManuallyDrop`.

use ids_runtime::prelude::*;
use std::mem::ManuallyDrop;
#[intrinsic]
#[lc(any: true)]
struct Node {
    n: u8,
}
#[intrinsic]
#[owns(set![self.node])]
#[invariant(some: self.node != nil && self.node.n == 0)]
pub struct One {
    node: *mut Node,
}
#[fwyb]
impl Drop for One {
    fn drop(&mut self) {
        unsafe { drop(Box::from_raw(self.node)) }
    }
}
#[intrinsic]
pub struct Inner {
    one: ManuallyDrop<One>,
}
#[fwyb]
impl Drop for Inner {
    fn drop(&mut self) {
        unsafe { ManuallyDrop::drop(&mut self.one) }
    }
}
#[intrinsic]
pub struct Outer {
    inner: Inner,
}
#[fwyb]
impl Drop for Outer {
    fn drop(&mut self) {
        unsafe { drop(Box::from_raw(self.inner.one.node)) }
    }
}
#[fwyb]
#[ensures(result.inner.one.is_init())]
pub fn make() -> Outer {
    let one = One { node: Box::into_raw(Box::new(Node { n: 0 })) };
    Outer { inner: Inner { one: ManuallyDrop::new(one) } }
}
pub fn demo() {
    drop(make());
}
