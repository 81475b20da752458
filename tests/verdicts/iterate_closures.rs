//! Calls of closure parameters, and closures that are passed to annotated functions.

use ids_runtime::prelude::*;

#[intrinsic]
#[lc(small: self.key < 100)]
pub struct Node {
    next: *mut Node,
    key: u8,
    #[payload]
    value: u8,
}

#[fwyb]
#[requires(node != nil)]
#[ensures(node.value == old(node.value))]
unsafe fn shows(node: *mut Node, mut look: impl FnMut(&u8) -> bool) -> bool {
    look(unsafe { &(*node).value })
}

#[fwyb]
#[requires(node != nil)]
#[modifies(set![node])]
unsafe fn lends(node: *mut Node, change: impl FnOnce(&mut u8)) {
    change(unsafe { &mut (*node).value })
}

#[fwyb]
#[requires(node != nil)]
#[modifies(set![node])]
#[ensures(node.value == old(node.value))]
unsafe fn bad_lends(node: *mut Node, change: impl FnOnce(&mut u8)) {
    change(unsafe { &mut (*node).value })
}

#[fwyb]
#[requires(node != nil)]
#[modifies(set![node])]
unsafe fn bad_lends_a_key(node: *mut Node, change: impl FnOnce(&mut u8)) {
    change(unsafe { &mut (*node).key })
}

#[fwyb]
#[requires(node != nil)]
unsafe fn unsupported_may_keep_the_payload<'a>(node: *mut Node, mut look: impl FnMut(&'a u8)) {
    look(unsafe { &(*node).value })
}

#[fwyb]
#[ensures(result <= 2)]
fn count_passing(mut test: impl FnMut(&u8) -> bool) -> u8 {
    test(&1) as u8 + test(&2) as u8
}

#[fwyb]
#[ensures(result == limit)]
fn reads_a_capture(limit: u8) -> u8 {
    let found = count_passing(|x| *x < limit);
    assert!(found <= 2);
    limit
}

#[fwyb]
#[ensures(result == 5)]
fn writes_one_capture() -> u8 {
    let (mut last, kept) = (0_u8, 5);
    count_passing(|x| {
        last = *x;
        kept > 0
    });
    kept
}

#[fwyb]
#[ensures(result == 0)]
fn bad_writes_a_capture() -> u8 {
    let mut last = 0;
    count_passing(|x| {
        last = *x;
        true
    });
    last
}

#[fwyb(may_panic)]
#[ensures(*last == old(*last))]
fn bad_writes_through_a_capture(last: &mut u8) {
    asks(move |_| {
        *last = 1;
        true
    });
}

#[fwyb]
#[ensures(result == 0)]
fn never_writes_through_a_method() -> u8 {
    let mut last = 0_u8;
    count_passing(|x| {
        last.clone_from(x);
        true
    });
    last
}

#[fwyb]
#[requires(node != nil)]
unsafe fn unsupported_captures_a_node(node: *mut Node) {
    count_passing(|_| node.is_null());
}

#[fwyb]
#[requires(node != nil)]
#[modifies(set![node])]
unsafe fn unsupported_captures_a_field_of_a_node(node: *mut Node) {
    let value = unsafe { &(*node).value };
    unsafe { lends(node, |x| *x = *value) };
}

#[fwyb]
#[requires(node != nil)]
#[modifies(set![node])]
unsafe fn unsupported_writes_a_field_of_a_node(node: *mut Node) {
    let value = unsafe { &mut (*node).value };
    unsafe { lends(node, |x| *value = *x) };
}

#[fwyb]
#[requires(x > 0)]
fn positive(x: u8) -> bool {
    x - 1 > 0
}

#[fwyb]
fn unsupported_skips_a_precondition() {
    count_passing(|_| positive(0));
}

#[fwyb]
fn unsupported_panics_unread() {
    count_passing(|_| panic!());
}

#[fwyb]
fn same<F: FnMut()>(run: F) -> F {
    run
}

#[fwyb]
fn unsupported_comes_back() {
    let mut last = 0_u8;
    let _run = same(|| last = 1);
}

#[fwyb]
#[requires(node != nil)]
#[modifies(set![node])]
unsafe fn passes_one_beside_a_node(node: *mut Node, value: u8) -> u8 {
    let mut former = 0;
    unsafe { lends(node, |x| former = std::mem::replace(x, value)) };
    former
}

#[fwyb(inline)]
fn run(mut step: impl FnMut(u8)) {
    step(1)
}

#[fwyb]
#[ensures(result == 0)]
fn bad_an_inline_callee_runs_it() -> u8 {
    let mut last = 0;
    run(|x| last = x);
    last
}

#[fwyb(may_panic)]
fn asks(mut test: impl FnMut(&str) -> bool) -> bool {
    test("")
}

#[fwyb(may_panic)]
fn gets_its_parameter_types_from_the_bound() -> bool {
    asks(|text| text.is_empty())
}
