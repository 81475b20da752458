//! What unannotated code could hide behind a type that the verifier does not look into.

use ids_runtime::prelude::*;

macro_rules! hide {
    ($($item:item)*) => { $($item)* };
}

#[intrinsic]
pub struct Node {
    key: u8,
    next: *mut Node,
}

#[intrinsic]
#[invariant(any: true)]
pub struct Owner {
    len: usize,
}

#[intrinsic]
pub struct Noisy(u8); //~ refuted implements `Drop`

hide! {
    type Pointer = Option<*mut Node>;
    type Number = u8;
    fn make() -> (u8, Vec<Owner>) { todo!() }
    fn name() -> Option<String> { None }
    impl Drop for Noisy { fn drop(&mut self) {} }
    trait Sneaky { fn len(&mut self) -> usize { 0 } }
    impl Sneaky for Plain {}
}

#[intrinsic]
pub struct Plain(u8);

#[fwyb]
fn pointer(_: Pointer) {} //~ refuted hides a node

#[fwyb]
fn owner() {
    make(); //~ refuted hides a node
}

#[fwyb]
fn harmless() {
    let _name = name();
}

#[fwyb]
fn overflow(a: Number) -> Number {
    a + a //~ refuted is an integer
}

#[fwyb]
fn writes(mut plain: Plain) -> usize {
    plain.len() //~ refuted another `len`
}
