//! Library-style code, whose types come from coercions and from later lines.

use core::marker::PhantomData;
use core::ptr::{self, NonNull, null_mut};
use ids_runtime::prelude::*;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};

#[intrinsic]
pub struct Node<K, V> {
    key: K,
    #[payload]
    value: V,
    links: (*mut Self, *mut Node<K, V>),
    parent: Link<K, V>,
    height: i8,
}

#[intrinsic]
pub struct Link<K, V>(Option<NonNull<Node<K, V>>>);

#[intrinsic]
pub struct Unit;

#[intrinsic]
const NOTHING: Option<u16> = None;

#[intrinsic]
#[invariant(any: true)]
pub struct Tree<K: Ord, V = ()> {
    root: *mut Node<K, V>,
    len: usize,
    marker: PhantomData<Box<Node<K, V>>>,
}

#[intrinsic]
pub struct Iter<'a, K: 'a, V> {
    at: *const Node<K, V>,
    marker: PhantomData<&'a V>,
}

#[fwyb]
impl<'a, K, V: 'a> Iterator for Iter<'a, K, V> {
    type Item = (&'a K, &'a V);

    fn next(&mut self) -> Option<(&'a K, &'a V)> {
        unsafe { self.at.as_ref() }.map(|node| {
            self.at = node.links.1;
            (&node.key, &node.value)
        })
    }
}

#[fwyb]
impl<K: Ord, V> Tree<K, V> {
    pub const fn new() -> Self {
        Tree { root: null_mut(), len: 0, marker: PhantomData }
    }

    pub fn iter(&self) -> Iter<'_, K, V> {
        Iter { at: self.root, marker: Default::default() }
    }

    unsafe fn slot(&mut self, key: &K) -> &mut *mut Node<K, V> {
        let mut slot = &mut self.root;
        let mut parent = None;
        let mut last = ptr::null();
        while !(*slot).is_null() {
            let node = &mut **slot;
            parent = NonNull::new(node);
            last = node as *const Node<K, V>;
            slot = if *key < node.key { &mut node.links.0 } else { &mut node.links.1 };
        }
        if let Some(mut parent) = parent {
            parent.as_mut().parent = Link(None);
            debug_assert!(parent.as_ptr() as *const _ == last);
        }
        slot
    }

    unsafe fn height(node: *const Node<K, V>) -> i8 {
        node.as_ref().map_or(-1, |&Node { height, .. }| height)
    }

    unsafe fn rebalance(&mut self, node: *mut Node<K, V>) -> Option<&V> {
        let (left, right) = (*node).links;
        (*node).height = 1 + Self::height(left).max(Tree::height(right));
        let other = match Self::height(left) - <Self>::height(right) {
            -1..=1 => null_mut(),
            2 => left,
            _ => unreachable!(),
        };
        let up = (*other).parent.0?.as_ref();
        let boxed = Box::from_raw(other);
        let view: &Node<K, V> = &boxed;
        Self::look(&boxed, view);
        Some(&up.value)
    }

    fn look(_: &Node<K, V>, _: *const Node<K, V>) -> (Unit, Option<u16>) {
        (Unit, NOTHING)
    }

    unsafe fn value_mut(&mut self) -> Option<&V> {
        let root = self.root.as_mut()?;
        Some(&mut root.value)
    }
}

#[fwyb]
impl<V, K: Ord> Drop for Tree<K, V> {
    fn drop(&mut self) {}
}

#[fwyb]
impl<K: Ord, V> fmt::Debug for Tree<K, V> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} nodes", self.len)?;
        Ok(())
    }
}

#[fwyb]
fn bucket<K: Hash + ?Sized, S: BuildHasher>(key: &K, state: &S) -> usize {
    let mut hasher = state.build_hasher();
    key.hash(&mut hasher);
    (hasher.finish() % 16) as usize
}

#[fwyb]
fn unsized_order<K: Ord + ?Sized>(a: &K, b: &K) -> bool {
    a.cmp(b).is_lt() || a > b
}

#[fwyb]
fn parameters((a, b): (u8, u8), &c: &u8, mut d: u8) -> u8 {
    d <<= 1;
    let e = if a > b { return c } else { -(d as i8) };
    e as u8
}
