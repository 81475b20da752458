//! A leftist heap on raw pointers. Keys may repeat.

use std::mem::swap;
use std::ptr::null_mut;

use ids_runtime::prelude::*;

#[intrinsic]
struct Node {
    key: i32,
    rank: usize,
    left: *mut Node,
    right: *mut Node,
}

spec! { fn heap(x: Ptr<Node>) -> Seq<Ptr<Node>> { tree(x, left, right, heap = key) } }

// A rank is at most the size of its subtree, so it cannot overflow.
spec! { fn ranked(x: Ptr<Node>) -> bool { heap(x).all(|n| n.rank <= heap(x).subtree(n).len()) } }

#[intrinsic]
#[owns(self.nodes)]
#[invariant(counts: self.len == self.nodes.len() && ranked(self.root))]
pub struct Heap {
    root: *mut Node,
    len: usize,
    #[ghost(= heap(self.root))] nodes: Seq<Ptr<Node>>,
}

#[fwyb(inline)]
unsafe fn rank(x: *mut Node) -> usize {
    if x.is_null() { 0 } else { unsafe { (*x).rank } }
}

#[fwyb]
#[requires(ranked(a) && ranked(b) && heap(a).is_disjoint(heap(b)))]
#[modifies(heap(a) | heap(b))]
#[ensures(ranked(result) && heap(result).to_set() == old(heap(a) | heap(b)))]
#[ensures(heap(result).len() == old(heap(a).len() + heap(b).len()))]
unsafe fn merge(mut a: *mut Node, mut b: *mut Node) -> *mut Node {
    if a.is_null() {
        return b;
    }
    if b.is_null() {
        return a;
    }
    unsafe {
        if (*b).key < (*a).key {
            swap(&mut a, &mut b);
        }
        (*a).right = merge((*a).right, b);
        if rank((*a).left) < rank((*a).right) {
            swap(&mut (*a).left, &mut (*a).right);
        }
        (*a).rank = rank((*a).right) + 1;
    }
    a
}

#[fwyb]
impl Heap {
    #[ensures(result.len == 0)]
    pub fn new() -> Heap {
        Heap { root: null_mut(), len: 0 }
    }

    #[ensures(result == self.len)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[ensures(self.len == old(self.len) + 1)]
    #[ensures(self.nodes.any(|n| fresh(n) && n.key == key && self.nodes.to_set() == old(self.nodes) | set![n]))]
    pub fn push(&mut self, key: i32) {
        let node = Node { key, rank: 1, left: null_mut(), right: null_mut() };
        self.root = unsafe { merge(self.root, Box::into_raw(Box::new(node))) };
        self.len += 1;
    }

    #[ensures(self.len == old(self.len + other.len) && self.nodes.to_set() == old(self.nodes | other.nodes))]
    pub fn append(&mut self, mut other: Heap) {
        self.root = unsafe { merge(self.root, other.root) };
        self.len += other.len;
        other.root = null_mut();
        other.len = 0;
    }

    #[ensures(result == old(if self.len == 0 { None } else { Some(self.root.key) }))]
    #[ensures(self.len == max(old(self.len) - 1, 0) && self.nodes.to_set() == old(self.nodes - set![self.root]))]
    pub fn pop(&mut self) -> Option<i32> {
        if self.root.is_null() {
            return None;
        }
        let top = unsafe { Box::from_raw(self.root) };
        self.root = unsafe { merge(top.left, top.right) };
        self.len -= 1;
        Some(top.key)
    }
}

#[fwyb]
impl Drop for Heap {
    fn drop(&mut self) {
        while self.pop().is_some() {}
    }
}

// Clients

#[fwyb]
pub fn pops_in_order(heap: &mut Heap) {
    if let (Some(first), Some(second)) = (heap.pop(), heap.pop()) {
        assert!(first <= second);
    }
}

#[fwyb]
pub fn keeps_duplicates(a: i32, b: i32) {
    let (mut one, mut other) = (Heap::new(), Heap::new());
    one.push(a);
    other.push(b);
    other.push(a);
    one.append(other);
    assert_eq!(one.len(), 3);
    assert_eq!((one.pop(), one.pop(), one.pop()), (Some(a.min(b)), Some(a), Some(a.max(b))));
    assert_eq!(one.pop(), None);
}
