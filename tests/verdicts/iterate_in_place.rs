//! Closures that `inline` functions run in place.

use ids_runtime::prelude::*;

#[intrinsic]
#[lc(small: self.key < 100)]
pub struct Node {
    next: *mut Node,
    key: u8,
}

#[fwyb(inline)]
fn two_steps(mut step: impl FnMut(u8) -> u8) -> u8 {
    let first = step(1);
    step(first)
}

#[fwyb(inline)]
fn forwarded<F: FnMut(u8) -> u8>(step: F) -> u8 {
    two_steps(step)
}

#[fwyb]
#[ensures(result == (21, 11))]
fn runs_each_call() -> (u8, u8) {
    let mut last = 0;
    let value = forwarded(|x| {
        last = x;
        x + 10
    });
    (value, last)
}

#[fwyb]
#[ensures(result == 1)]
fn bad_runs_once() -> u8 {
    let mut calls = 0;
    two_steps(|x| {
        calls += 1;
        x
    });
    calls
}

#[fwyb]
fn bad_overflows_in_the_second_call() -> u8 {
    two_steps(|x| x + 200)
}

#[fwyb]
#[ensures(result == 8)]
fn return_leaves_only_the_closure() -> u8 {
    two_steps(|x| {
        if x == 1 {
            return 3;
        }
        7
    }) + 1
}

#[fwyb]
#[requires(node != nil)]
#[modifies(set![node])]
#[ensures(node.key == 2)]
unsafe fn writes_a_node(node: *mut Node) {
    two_steps(|x| {
        unsafe { (*node).key = x };
        x + 1
    });
}

#[fwyb]
#[requires(node != nil)]
#[modifies(set![node])]
unsafe fn bad_frees_twice(node: *mut Node) {
    two_steps(|x| {
        drop(unsafe { Box::from_raw(node) });
        x
    });
}

#[fwyb(inline)]
unsafe fn with_key(node: *mut Node, mut look: impl FnMut(&u8) -> u8) -> u8 {
    look(unsafe { &(*node).key })
}

#[fwyb]
#[requires(node != nil)]
#[ensures(result == node.key + 1)]
unsafe fn reads_a_key(node: *mut Node) -> u8 {
    unsafe { with_key(node, |key| *key + 1) }
}

#[fwyb]
#[requires(node != nil)]
#[modifies(set![node])]
unsafe fn bad_reads_a_key_after_a_write(node: *mut Node) -> u8 {
    unsafe {
        with_key(node, |key| {
            (*node).key = 0;
            *key
        })
    }
}

#[fwyb]
fn by_contract(mut step: impl FnMut(u8) -> u8) {
    step(1);
}

fn unannotated(mut step: impl FnMut(u8) -> u8) {
    step(1);
}

#[fwyb(inline)]
fn to_a_contract(step: impl FnMut(u8) -> u8) {
    by_contract(step)
}

#[fwyb(inline)]
fn to_unannotated_code(mut step: impl FnMut(u8) -> u8) {
    unannotated(&mut step)
}

#[fwyb(inline)]
fn to_another_closure(mut step: impl FnMut(u8) -> u8) {
    by_contract(|x| step(x))
}

#[intrinsic]
pub struct Guard<F: FnMut(u8) -> u8>(F);

#[fwyb]
impl<F: FnMut(u8) -> u8> Drop for Guard<F> {
    fn drop(&mut self) {
        (self.0)(1);
    }
}

#[fwyb(inline)]
fn to_a_drop<F: FnMut(u8) -> u8>(step: F) {
    let _guard = Guard(step);
}

pub struct Hidden<F: FnMut(u8) -> u8>(F);

impl<F: FnMut(u8) -> u8> Drop for Hidden<F> {
    fn drop(&mut self) {
        (self.0)(1);
    }
}

#[fwyb(inline)]
fn to_an_opaque_value<F: FnMut(u8) -> u8>(step: F) {
    let _hidden = Hidden(step);
}

#[fwyb]
#[ensures(result == 0)]
fn unsupported_handed_to_a_contract() -> u8 {
    let mut last = 0;
    to_a_contract(|x| {
        last = x;
        x
    });
    last
}

#[fwyb]
#[ensures(result == 0)]
fn unsupported_handed_to_unannotated_code() -> u8 {
    let mut last = 0;
    to_unannotated_code(|x| {
        last = x;
        x
    });
    last
}

#[fwyb]
#[ensures(result == 0)]
fn unsupported_handed_to_another_closure() -> u8 {
    let mut last = 0;
    to_another_closure(|x| {
        last = x;
        x
    });
    last
}

#[fwyb]
#[ensures(result == 0)]
fn unsupported_handed_to_a_drop() -> u8 {
    let mut last = 0;
    to_a_drop(|x| {
        last = x;
        x
    });
    last
}

#[fwyb]
#[ensures(result == 0)]
fn unsupported_handed_to_an_opaque_value() -> u8 {
    let mut last = 0;
    to_an_opaque_value(|x| {
        last = x;
        x
    });
    last
}

#[fwyb(inline)]
fn later(take: impl FnOnce(()) -> u8, _: ()) -> u8 {
    take(())
}

#[fwyb]
#[ensures(result == 2)]
fn never_a_variable_is_assigned_after_its_capture() -> u8 {
    let mut boxed = Box::new(1);
    later(|()| *{ boxed }, boxed = Box::new(2))
}

#[fwyb]
#[ensures(result == 2)]
fn never_a_copy_is_left_behind() -> u8 {
    let mut number = 1_u8;
    later(move |()| number, number = 2)
}

#[fwyb]
#[ensures(result == 2)]
fn unsupported_a_captured_reference_is_replaced() -> u8 {
    let (one, two) = (1_u8, 2_u8);
    let mut current = &one;
    later(|()| *current, current = &two)
}
