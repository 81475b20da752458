//! Code that asks for a lasting reference into a node may keep it where no loan follows it.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;
use std::cell::Cell;
use std::sync::Mutex;

#[intrinsic]
#[lc(any: true)]
pub struct Node {
    key: i32,
}

pub trait Keeper<'a> {
    fn wrap(key: &'a i32) -> Self;
    fn keep(&mut self, key: &'a i32);
    fn keep_shared(&self, key: &'a i32);
    fn visit(&mut self, key: &i32);
    fn show(&self);
}

static KEPT: Mutex<&i32> = Mutex::new(&0);

fn keep_for_ever(key: &'static i32) {
    *KEPT.lock().unwrap() = key;
}

fn keep_in<'a>(cell: &Cell<&'a i32>, key: &'a i32) {
    cell.set(key);
}

fn copy_to(cell: &Cell<i32>, key: &i32) {
    cell.set(*key);
}

#[fwyb]
fn only_looked_at<'a, T: Keeper<'a>>(keeper: &mut T, cell: &Cell<i32>) {
    let node = Box::into_raw(Box::new(Node { key: 1 }));
    let (): () = keeper.visit(unsafe { &(*node).key });
    copy_to(cell, unsafe { &(*node).key });
    visit_with(keeper, unsafe { &(*node).key });
    unsafe { drop(Box::from_raw(node)) };
    let (): () = keeper.show();
}

#[fwyb]
fn visit_with<'a, T: Keeper<'a>>(keeper: &mut T, key: &i32) {
    let (): () = keeper.visit(key);
}

#[fwyb]
fn larger<'a, K: Ord>(left: &'a K, right: &'a K) -> &'a K {
    if *left < *right { right } else { left }
}

#[intrinsic]
#[lc(any: true)]
pub struct Item<K> {
    key: K,
}

#[fwyb]
fn compared_and_cloned<K: Ord + Clone>(item: &Item<K>, key: &K) -> K {
    larger(&item.key, key).clone()
}

#[fwyb]
fn hand_to<'a, T: Keeper<'a>>(keeper: &mut T, key: &'a i32) {
    let (): () = keeper.keep(key);
}

#[fwyb]
fn unsupported_in_a_parameter<'a, T: Keeper<'a>>(keeper: &mut T) {
    let node = Box::into_raw(Box::new(Node { key: 1 }));
    let (): () = keeper.keep(unsafe { &(*node).key }); //~ IDS21 "may keep"
    unsafe { drop(Box::from_raw(node)) };
    let (): () = keeper.show();
}

#[fwyb]
fn unsupported_behind_a_shared_parameter<'a, T: Keeper<'a>>(keeper: &T) {
    let node = Box::into_raw(Box::new(Node { key: 1 }));
    let (): () = keeper.keep_shared(unsafe { &(*node).key }); //~ IDS21 "may keep"
    unsafe { (*node).key = 2 };
    let (): () = keeper.show();
}

#[fwyb]
fn unsupported_in_a_result<'a, T: Keeper<'a>>() -> T {
    let node = Box::into_raw(Box::new(Node { key: 1 }));
    let keeper: T = T::wrap(unsafe { &(*node).key }); //~ IDS21 "may keep"
    unsafe { drop(Box::from_raw(node)) };
    keeper
}

#[fwyb]
fn unsupported_through_a_callee<'a, T: Keeper<'a>>(keeper: &mut T) {
    let node = Box::into_raw(Box::new(Node { key: 1 }));
    hand_to(keeper, unsafe { &(*node).key }); //~ IDS21 "may keep"
    unsafe { drop(Box::from_raw(node)) };
    let (): () = keeper.show();
}

#[fwyb]
fn unsupported_in_a_cell(cell: &Cell<&i32>) {
    let node = Box::into_raw(Box::new(Node { key: 1 }));
    keep_in(cell, unsafe { &(*node).key }); //~ IDS21 "may keep"
    unsafe { drop(Box::from_raw(node)) };
}

#[fwyb]
fn unsupported_set_in_a_cell(cell: &Cell<&i32>) {
    let node = Box::into_raw(Box::new(Node { key: 1 }));
    let (): () = cell.set(unsafe { &(*node).key }); //~ IDS21 "may keep"
    unsafe { drop(Box::from_raw(node)) };
}

#[fwyb]
fn unsupported_in_a_static() {
    let node = Box::into_raw(Box::new(Node { key: 1 }));
    keep_for_ever(unsafe { &(*node).key }); //~ IDS21 "may keep"
    unsafe { drop(Box::from_raw(node)) };
}
