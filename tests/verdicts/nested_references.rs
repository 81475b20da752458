//! A reference into a node ends with that node, whatever it was wrapped in on the way.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;
use std::mem::MaybeUninit;

#[intrinsic]
#[lc(any: true)]
pub struct Node {
    key: i32,
}

#[fwyb]
fn inner<'a>(outer: &&'a i32) -> &'a i32 {
    *outer
}

#[fwyb]
fn both<'a, 'b>(outer: &'b &'a i32, _: &'a i32) -> &'b &'a i32 {
    outer
}

#[fwyb]
fn reads_before_the_free() -> i32 {
    let node = Box::into_raw(Box::new(Node { key: 1 }));
    let key = unsafe { &(*node).key };
    let (first, second) = (*inner(&key), **both(&key, key));
    unsafe { drop(Box::from_raw(node)) };
    first.min(second)
}

#[fwyb]
fn bad_from_behind_a_reference() -> i32 {
    let node = Box::into_raw(Box::new(Node { key: 1 }));
    let key = unsafe { &(*node).key };
    let key = inner(&key);
    unsafe { drop(Box::from_raw(node)) };
    *key
}

#[fwyb]
fn bad_behind_the_result() -> i32 {
    let node = Box::into_raw(Box::new(Node { key: 1 }));
    let key = unsafe { &(*node).key };
    let copy: &i32 = *both(&key, key);
    unsafe { drop(Box::from_raw(node)) };
    *copy
}

#[fwyb]
fn holds_a_value() {
    let mut kept = MaybeUninit::new(1_i32);
    kept.write(2);
}

#[fwyb]
fn unsupported_kept_in_maybe_uninit() -> i32 {
    let node = Box::into_raw(Box::new(Node { key: 1 }));
    let kept = MaybeUninit::new(unsafe { &(*node).key });
    unsafe { drop(Box::from_raw(node)) };
    unsafe { *kept.assume_init() }
}

#[fwyb]
#[ensures(result)]
fn unsupported_written_through_maybe_uninit() -> bool {
    let mut number = 1_u8;
    let kept = MaybeUninit::new(&mut number);
    unsafe { *kept.assume_init() = 2 };
    number == 1
}

#[fwyb]
fn unsupported_written_into_maybe_uninit() -> i32 {
    let node = Box::into_raw(Box::new(Node { key: 1 }));
    let mut kept = MaybeUninit::<&i32>::uninit();
    kept.write(unsafe { &(*node).key });
    unsafe { drop(Box::from_raw(node)) };
    unsafe { *kept.assume_init() }
}

#[fwyb]
fn unsupported_kept_in_a_vec() -> bool {
    let node = Box::into_raw(Box::new(Node { key: 1 }));
    let mut kept: Vec<&i32> = Vec::new();
    kept.push(unsafe { &(*node).key });
    unsafe { drop(Box::from_raw(node)) };
    kept.contains(&&1)
}

#[fwyb]
fn keep<'a>(kept: &mut Vec<&'a i32>, key: &'a i32) {
    kept.push(key);
}

#[fwyb]
fn unsupported_kept_by_a_callee() -> bool {
    let node = Box::into_raw(Box::new(Node { key: 1 }));
    let mut kept: Vec<&i32> = Vec::new();
    keep(&mut kept, unsafe { &(*node).key });
    unsafe { drop(Box::from_raw(node)) };
    kept.contains(&&1)
}

pub struct Keeper<'a>(&'a i32);

fn stash<'a>(keeper: &mut Keeper<'a>, key: &'a i32) {
    keeper.0 = key;
}

fn append(numbers: &mut Vec<i32>, key: &i32) {
    numbers.push(*key);
}

#[fwyb]
fn copied_by_unannotated_code(numbers: &mut Vec<i32>, node: &Node) {
    append(numbers, &node.key);
}

#[fwyb]
fn unsupported_kept_by_unannotated_code(keeper: &mut Keeper) {
    let node = Box::into_raw(Box::new(Node { key: 1 }));
    stash(keeper, unsafe { &(*node).key }); //~ IDS21 "may keep"
    unsafe { drop(Box::from_raw(node)) };
}

#[fwyb]
fn wrap(key: &i32) -> Keeper<'_> {
    Keeper(key)
}

#[fwyb]
fn unsupported_kept_in_a_result() -> Keeper<'static> {
    let node = Box::into_raw(Box::new(Node { key: 1 }));
    let keeper = wrap(unsafe { &(*node).key }); //~ IDS21 "may keep"
    unsafe { drop(Box::from_raw(node)) };
    keeper
}
