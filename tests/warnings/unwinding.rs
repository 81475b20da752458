//! A list, and functions in which foreign code may panic.

mod attacks;
mod others;

use ids_runtime::prelude::*;
use std::collections::HashMap;
use std::hash::Hash;
use std::mem::{self, MaybeUninit};
use std::ptr::null_mut;

#[intrinsic]
#[lc(acyclic: !self.next.nodes.contains(self))]
pub struct Node<T> {
    #[payload]
    value: T,
    next: *mut Node<T>,
    #[ghost(inverse(next))]
    prev: Ptr<Node<T>>,
    #[ghost(= set![self] | self.next.nodes)]
    nodes: Set<Ptr<Node<T>>>,
}

/// A test sees a list that is broken by `open`, or by a `filled` that its head belies.
#[intrinsic]
#[owns(self.head.nodes)]
#[invariant(first: self.head.prev == nil)]
#[invariant(filled: self.filled == (self.head != nil))]
#[invariant(closed: !self.open)]
pub struct List<T> {
    head: *mut Node<T>,
    filled: bool,
    open: bool,
    #[payload]
    spare: Option<T>,
}

#[intrinsic]
pub struct Wrapper<T> {
    inner: T,
}

impl<T> List<T> {
    pub fn is_intact(&self) -> bool {
        !self.open && self.filled != self.head.is_null()
    }
}

fn copy_of<T: Clone>(value: &T) -> T {
    value.clone()
}

fn show<T: Clone>(value: &T) {
    drop(value.clone());
}

#[fwyb]
fn consume<T>(_value: T) {}

#[fwyb]
fn consume_later<T>(value: T, rounds: u8) {
    if rounds > 0 { consume_later(value, rounds - 1) } else { consume(value) }
}

#[fwyb]
fn keep<T>(value: T) -> T {
    value
}

#[fwyb]
fn is_less<T: Ord>(a: &T, b: &T) -> bool {
    a < b
}

#[fwyb(inline)]
fn consume_inline<T>(_value: T) {}

#[fwyb]
fn second<T>(_first: T, second: bool) -> bool {
    second
}

#[fwyb]
fn raise_and_drop<T>(flag: &mut bool, value: T) {
    *flag = true;
    drop(value);
}

#[fwyb]
#[requires(x.prev == nil)]
#[modifies(x.nodes)]
#[ensures(freed(old(x.nodes)))]
unsafe fn free<T>(x: *mut Node<T>) {
    if !x.is_null() {
        let node = unsafe { Box::from_raw(x) };
        unsafe { free(node.next) };
    }
}

#[fwyb]
impl<T> Drop for List<T> {
    fn drop(&mut self) {
        unsafe { free(self.head) }
    }
}

#[fwyb]
impl<T> List<T> {
    pub fn new() -> Self {
        List { head: null_mut(), filled: false, open: false, spare: None }
    }

    pub fn push(&mut self, value: T) {
        self.head = Box::into_raw(Box::new(Node { value, next: self.head }));
        self.filled = true;
        fix!(self.head);
    }

    pub fn pop(&mut self) -> Option<T> {
        if self.head.is_null() {
            return None;
        }
        let node = unsafe { Box::from_raw(self.head) };
        self.head = node.next;
        self.filled = !self.head.is_null();
        Some(node.value)
    }

    #[fwyb(open)]
    #[ensures(self.open)]
    fn open_and_drop(&mut self, value: T) {
        self.open = true;
        drop(value);
    }

    /// The free node's value is dropped while `head` still points at it.
    pub fn warns_frees_first(&mut self) {
        if !self.head.is_null() {
            let next = unsafe { Box::from_raw(self.head) }.next;
            self.head = next;
            self.filled = !next.is_null();
        }
    }

    /// The owner's invariants hold, but its head's `nodes` is stale.
    pub fn warns_leaves_a_node_broken(&mut self, value: T, other: T) {
        if !self.head.is_null() {
            let node = Box::into_raw(Box::new(Node { value, next: unsafe { (*self.head).next } }));
            unsafe { (*self.head).next = node };
            drop(other);
            fix!(node, self.head);
        }
    }

    /// The new list is dropped on the way out, and its `drop` relies on its invariants.
    pub fn warns_drops_an_invalid_local(value: T) -> Self {
        let mut list = Self::new();
        list.open = true;
        drop(value);
        list.open = false;
        list
    }

    pub fn forgets_an_invalid_local(value: T) {
        let mut list = Self::new();
        list.open = true;
        mem::forget(list);
        drop(value);
    }

    pub fn warns_of_the_other_list(&self, other: &mut Self, value: T) {
        other.open = true;
        drop(value);
        other.open = false;
    }
}
