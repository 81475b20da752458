//! What the bounds of a type parameter say: supertraits, results of methods, and closures.
#![allow(dead_code)]

use std::collections::hash_map::DefaultHasher;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};

use ids_runtime::prelude::*;

pub trait Key: Ord {}
pub trait Name: Key + Clone {}
pub trait Loose: PartialOrd {}

#[fwyb]
#[ensures(result == (a < b))]
fn less<K: Key>(a: K, b: K) -> bool {
    a < b
}

#[fwyb]
#[ensures(result == (a <= b))]
fn bad_less<K: Key>(a: K, b: K) -> bool {
    a < b
}

#[fwyb]
fn transitive<K>(a: K, b: K, c: K)
where
    K: Name,
{
    if a < b && b < c {
        assert!(a != c);
    }
}

#[fwyb]
fn never_total<K: Loose>(a: K, b: K) {
    assert!(a < b || a >= b);
}

pub trait Task {
    type Report;
    fn finish(&self) -> bool;
    fn len(&self) -> u8;
    fn report(&self) -> Self::Report;
}

#[fwyb]
#[ensures(result <= 256)]
fn finished<T: Task>(task: &T) -> u32 {
    if task.finish() { task.len() as u32 + 1 } else { 0 }
}

#[fwyb]
fn bad_length<T: Task>(task: &T) -> u8 {
    task.len() + 1
}

#[fwyb]
#[ensures(result <= 65535)]
fn reported<T: Task<Report = u16>>(task: &T) -> u64 {
    let report: T::Report = task.report();
    report as u64
}

#[fwyb]
#[ensures(result <= 255)]
fn bad_reported<T: Task<Report = u16>>(task: &T) -> u64 {
    <T as Task>::report(task) as u64
}

#[fwyb]
#[ensures(result < 8)]
fn bucket<K: Hash, S: BuildHasher>(key: &K, hasher: &S) -> u64 {
    let mut state = hasher.build_hasher();
    key.hash(&mut state);
    (state.finish() % 8).min(hasher.hash_one(key) % 8)
}

#[fwyb]
#[ensures(result < 8)]
fn default_bucket<K: Hash>(key: &K) -> u64 {
    let mut state = DefaultHasher::new();
    key.hash(&mut state);
    let hash = state.finish();
    hash % 8
}

#[fwyb]
fn bad_hash<H: Hasher>(state: &H) -> u64 {
    state.finish() + 1
}

#[fwyb]
fn builder(f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.debug_struct("Empty").finish()
}

#[fwyb]
#[ensures(result <= 255)]
fn first(items: impl IntoIterator<Item = u8>) -> u32 {
    match items.into_iter().next() {
        Some(item) => item as u32,
        None => 0,
    }
}

#[fwyb]
fn bad_last<I: DoubleEndedIterator<Item = u8>>(mut items: I) -> Option<u8> {
    Some(items.next_back()? + 1)
}

#[fwyb]
fn passed_on<I: Iterator>(items: &mut I) -> Option<I::Item> {
    items.next()
}

#[fwyb]
#[ensures(result <= 510)]
fn twice<F: Fn(u8) -> u8>(f: F, n: u8) -> u32 {
    f(n) as u32 + f(1) as u32
}

#[fwyb]
fn bad_is_pure<F: Fn(u8) -> u8>(f: F) {
    assert!(f(1) == f(1));
}

#[fwyb]
#[ensures(result == n)]
fn lent_shared(mut f: impl FnMut(&u8), n: u8) -> u8 {
    f(&n);
    n
}

#[fwyb]
#[ensures(result == 1)]
fn bad_lent_mutably(f: &mut impl FnMut(&mut u8)) -> u8 {
    let mut n = 1;
    f(&mut n);
    n
}

#[fwyb]
fn once<T, U, F: FnOnce(T) -> Option<U>>(f: F, value: T) -> bool {
    f(value).is_some()
}

#[intrinsic]
#[lc(positive: self.key > 0)]
pub struct Node {
    key: u8,
}

#[fwyb]
#[requires(p != nil)]
unsafe fn visited(p: *mut Node, f: impl Fn(&u8) -> bool) -> bool {
    f(unsafe { &(*p).key })
}

#[fwyb]
#[requires(p != nil)]
unsafe fn unsupported_kept(p: *mut Node, f: impl Fn(&'static u8)) {
    f(unsafe { &(*p).key })
}

#[fwyb]
unsafe fn unsupported_node(p: *mut Node, f: impl Fn(*mut Node)) {
    f(p)
}

#[fwyb]
fn unsupported_item<I: Iterator<Item = *mut Node>>(mut nodes: I) {
    nodes.next();
}

pub trait Label: Eq {}

macro_rules! declare {
    () => {
        pub trait Unseen: Eq {}
    };
}

declare!();

/// All its values are equal.
#[intrinsic]
pub struct Odd {
    n: u8,
}

impl PartialEq for Odd {
    fn eq(&self, _: &Odd) -> bool {
        true
    }
}

impl Eq for Odd {}
impl Label for Odd {}
impl Unseen for Odd {}

#[fwyb]
#[ensures(result == label)]
fn uncompared<K: Label>(label: K) -> K {
    label
}

#[fwyb]
#[ensures(result == (a == b))]
fn same_label<K: Label>(a: K, b: K) -> bool {
    a == b
}

#[fwyb]
#[ensures(result == (a == b))]
fn same<K: Eq>(a: K, b: K) -> bool {
    a == b
}

#[fwyb]
#[ensures(result == (a == b))]
fn same_unseen<K: Unseen>(a: K, b: K) -> bool {
    same(a, b)
}

#[fwyb]
fn any_label() {
    assert!(uncompared(Odd { n: 1 }).n == 1);
}

#[fwyb]
fn unsupported_equality_by_supertrait() {
    assert!(!same_label(Odd { n: 1 }, Odd { n: 2 }));
}

#[fwyb]
fn unsupported_equality_by_unseen_supertrait() {
    assert!(!same_unseen(Odd { n: 1 }, Odd { n: 2 }));
}
