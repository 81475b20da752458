//! Generic code may drop an owner that it is handed, and knows nothing of that owner's nodes.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;

#[intrinsic]
#[lc(positive: self.key > 0)]
pub struct Node {
    key: i32,
}

#[intrinsic]
#[owns(set![self.node])]
#[invariant(present: self.node.key > 0)]
pub struct Holder {
    node: *mut Node,
}

#[fwyb]
impl Drop for Holder {
    fn drop(&mut self) {
        unsafe { drop(Box::from_raw(self.node)) }
    }
}

#[fwyb]
fn discard<T>(value: T) {}

#[fwyb]
#[requires(node != nil)]
unsafe fn discard_and_read<T>(value: T, node: *mut Node) -> i32 {
    drop(value);
    (*node).key
}

#[fwyb]
fn reads_first(holder: Holder) -> i32 {
    let key = unsafe { discard_and_read(0_u8, holder.node) };
    discard(holder);
    key
}

#[fwyb]
fn unsupported_reads_a_freed_node(holder: Holder) -> i32 {
    let node = holder.node;
    unsafe { discard_and_read(holder, node) } //~ IDS21 "whose nodes"
}

#[fwyb]
#[requires(node != nil)]
unsafe fn beside_primitives(number: f32, letter: char, text: &str, node: *mut Node) -> i32 {
    let scaled: f32 = number * 2.0;
    (*node).key
}

mod lookalike {
    use super::{Holder, Node};
    use ids_runtime::prelude::*;

    macro_rules! declare {
        ($name:ident) => { #[allow(non_camel_case_types)] pub struct $name(Holder); };
    }

    declare!(f32);

    #[fwyb]
    #[requires(node != nil)]
    unsafe fn unsupported_named_like_a_primitive(hidden: f32, node: *mut Node) -> i32 {
        drop(hidden);
        (*node).key
    }
}
