//! A generic proof is used only at the types that it covers, and verified code owes traits their preconditions.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;
use std::{fmt, ptr::NonNull};

#[intrinsic]
#[lc(positive: self.key > 0)]
pub struct Node {
    key: i32,
    #[payload]
    value: u8,
}

#[intrinsic]
#[owns(set![self.node])]
#[invariant(present: self.node.key > 0)]
pub struct Holder {
    node: *mut Node,
}

#[fwyb]
#[ensures(fresh(result.node))]
pub fn holder() -> Holder {
    Holder { node: Box::into_raw(Box::new(Node { key: 1, value: 0 })) }
}

#[fwyb]
impl Drop for Holder {
    fn drop(&mut self) {
        unsafe { drop(Box::from_raw(self.node)) }
    }
}

#[intrinsic]
#[lc(small: self.size < 10)]
pub struct Other {
    size: u8,
}

#[fwyb]
#[requires(broken().is_empty())]
#[ensures(broken().is_empty())]
unsafe fn discard<T>(value: T, other: *mut Other) {}

#[fwyb]
fn hands_over(first: Holder) {
    unsafe { discard(first, std::ptr::null_mut()) };
}

#[fwyb]
fn bad_broken_is_about_the_callees_types(first: Holder) {
    Box::into_raw(Box::new(Node { key: 0, value: 0 })); //~ IDS01
    unsafe { discard(first, std::ptr::null_mut()) };
}

#[intrinsic]
pub struct Slot {
    key: i32,
}

#[intrinsic]
pub struct Store {
    #[arena]
    slots: Vec<Slot>,
}

#[fwyb]
fn wipe<T>(list: &mut Vec<T>) {
    let (): () = list.clear();
}

#[fwyb]
fn wipes_numbers(list: &mut Vec<u8>) {
    wipe(list);
}

#[fwyb]
fn unsupported_wipes_an_arena(store: &mut Store) {
    wipe(&mut store.slots);
}

#[fwyb]
#[requires(store.slots.len() == 2)]
#[ensures(result != store.slots[0] && result == store.slots[1])]
unsafe fn second(store: &Store) -> &Slot {
    &store.slots[1]
}

#[fwyb]
#[requires(store.slots.len() == 2)]
#[ensures(result == store.slots[1].key)]
unsafe fn reads_a_returned_slot(store: &Store) -> i32 {
    second(store).key
}

#[fwyb]
#[requires(store.slots.len() == 2)]
#[ensures(result != store.slots[0])]
unsafe fn bad_beside_a_value_slots_are_contents<'a>(store: &'a Store, spare: &Slot) -> &'a Slot {
    &store.slots[1]
}

ghost! {
    #[requires(a.is_subset(b) && b.is_subset(c))]
    #[ensures(a.is_subset(c))]
    fn transitive<T>(a: Set<T>, b: Set<T>, c: Set<T>) {}
}

#[fwyb]
fn a_lemma_about_sets_of_nodes(first: &Holder) {
    ghost! { transitive(set![first.node], set![first.node], set![first.node]); }
}

#[intrinsic]
pub struct Digit(u8);

#[fwyb]
impl fmt::Display for Digit {
    #[requires(self.0 < 9)]
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        assert!(self.0 < 9);
        Ok(())
    }
}

#[fwyb]
fn show<T: fmt::Display>(value: &T) {
    println!("{value}");
}

#[fwyb]
fn shows_a_number() {
    show(&9_u8);
}

#[fwyb]
fn unsupported_through_generic_code() {
    show(&Digit(9)); //~ IDS21 "through its trait"
}

#[fwyb]
fn unsupported_through_a_macro() {
    println!("{}", Digit(9)); //~ IDS21 "through its trait"
}

#[intrinsic]
#[derive(Debug, PartialEq)]
#[invariant(positive: self.n > 0)]
pub struct Positive {
    n: i32,
}

#[fwyb(may_panic)]
fn prints_valid_owners(first: &Positive, second: &Positive) {
    assert_eq!(first, second);
}

#[fwyb(may_panic)]
fn bad_prints_an_invalid_owner(first: &Positive) {
    let second = Positive { n: 0 };
    assert_eq!(*first, second); //~ IDS06
}

#[intrinsic]
pub struct Loud;

#[fwyb(may_panic)]
impl Drop for Loud {
    fn drop(&mut self) {
        panic!("dropped");
    }
}

#[fwyb]
fn unsupported_drop_that_panics() {
    unsafe { discard(Loud, std::ptr::null_mut()) };
}

#[intrinsic]
#[invariant(counted: self.steps >= 0)]
pub struct Cursor<'a> {
    over: &'a Holder,
    steps: i32,
}

#[fwyb]
fn two_cursors(first: Cursor, second: Cursor) -> bool {
    first.over.node == second.over.node
}

#[fwyb]
#[ensures(!result)]
fn bad_two_cursors_differ(first: Cursor, second: Cursor) -> bool {
    first.over.node == second.over.node
}

pub struct Text<'a>(&'a str);

#[intrinsic]
#[lc(any: true)]
pub struct Item<T> {
    count: u8,
    #[payload]
    value: T,
}

#[fwyb]
unsafe fn keeps_an_array(item: *mut Item<[u8; 4]>) -> *const Item<[u8; 4]> {
    item as *const Item<[u8; 4]>
}

#[fwyb]
unsafe fn unsupported_lengthens_a_lifetime(item: *mut Item<Text<'_>>) -> *mut Item<Text<'static>> {
    item as *mut Item<Text<'static>> //~ IDS21 "lifetime"
}

#[fwyb]
#[requires(item != nil)]
#[modifies(set![item])]
unsafe fn stores_through_an_invariant_pointer<'a>(item: *mut Item<Text<'a>>, text: Text<'a>) {
    (*item).value = text;
}

#[fwyb]
#[modifies(set![item])]
unsafe fn unsupported_stores_a_shorter_lifetime(item: NonNull<Item<Text<'static>>>, text: Text) {
    (*item.as_ptr()).value = text; //~ IDS21 "lifetime"
}

#[intrinsic]
#[derive(Clone)]
#[invariant(counted: self.count > 0)]
pub struct Counted<T> {
    count: u8,
    value: T,
}

#[intrinsic]
#[derive(Clone)]
#[invariant(equal: self.first == self.second)]
pub struct BadClonesMayDiffer<T> {
    first: T,
    second: T,
}
