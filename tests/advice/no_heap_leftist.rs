//! `heap` speaks of all the nodes below, so a free seems to break it. No small heap shows that.

use ids_runtime::prelude::*;
use std::mem::swap;
use std::ptr::null_mut;

#[intrinsic]
#[lc(heap: self.nodes.all(|n| self.key <= n.key))]
#[lc(ranked: self.rank == 1 + rk(self.right) && rk(self.left) >= rk(self.right) && self.rank <= self.size && self.rank >= 1)]
#[lc(acyclic: !self.left.nodes.contains(self) && !self.right.nodes.contains(self))]
#[lc(separate: self.left.nodes.is_disjoint(self.right.nodes))]
struct Node {
    key: i64,
    rank: u32,
    left: *mut Node,
    right: *mut Node,
    #[ghost(inverse(left, right))]
    parent: Ptr<Node>,
    #[ghost(= 1 + self.left.size + self.right.size)]
    size: Int,
    #[ghost(= set![self] | self.left.nodes | self.right.nodes)]
    nodes: Set<Ptr<Node>>,
}

spec! { fn rk(x: Ptr<Node>) -> Int { if x == nil { 0 } else { x.rank } } }

#[intrinsic]
#[owns(self.root.nodes)]
#[invariant(root: self.root.parent == nil)]
#[invariant(len: self.len == self.root.size)]
pub struct Heap {
    root: *mut Node,
    len: usize,
}

#[fwyb(inline)]
unsafe fn rank(x: *mut Node) -> u32 {
    if x.is_null() { 0 } else { unsafe { (*x).rank } }
}

#[fwyb]
#[requires(a.nodes.is_disjoint(b.nodes) && a.size + b.size <= u32::MAX)]
#[requires(a.parent == nil && b.parent == nil)]
#[modifies(a.nodes | b.nodes)]
#[ensures(result.nodes == old(a.nodes | b.nodes) && result.size == old(a.size + b.size) && result.parent == nil)]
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
    fix!(a);
    a
}

#[fwyb]
impl Heap {
    #[ensures(result.len == 0)]
    pub fn new() -> Heap {
        Heap { root: null_mut(), len: 0 }
    }
    #[ensures(result == self.root.size)]
    pub fn len(&self) -> usize {
        self.len
    }
    #[requires(self.len < u32::MAX)]
    #[ensures(self.len == old(self.len) + 1)]
    #[ensures(self.root.nodes.any(|n| fresh(n) && n.key == key && self.root.nodes == old(self.root.nodes) | set![n]))]
    pub fn push(&mut self, key: i64) {
        let node = Box::into_raw(Box::new(Node { key, rank: 1, left: null_mut(), right: null_mut() }));
        fix!(node);
        self.root = unsafe { merge(self.root, node) };
        self.len += 1;
    }
    #[requires(self.len + other.len <= u32::MAX)]
    #[ensures(self.len == old(self.len + other.len) && self.root.nodes == old(self.root.nodes | other.root.nodes))]
    pub fn append(&mut self, mut other: Heap) {
        self.root = unsafe { merge(self.root, other.root) };
        self.len += other.len;
        other.root = null_mut();
        other.len = 0;
    }
    #[ensures(result == old(if self.root == nil { None } else { Some(self.root.key) }))]
    #[ensures(self.root.nodes == old(self.root.nodes - set![self.root]) && freed(old(self.root)))]
    #[ensures(self.root.nodes.all(|n| result.unwrap() <= n.key))]
    #[ensures(self.len == max(old(self.len) - 1, 0))]
    pub fn pop_min(&mut self) -> Option<i64> {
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
    #[ensures(freed(old(self.root.nodes)))]
    fn drop(&mut self) {
        #[invariant(valid(self) && self.root.nodes.is_subset(old(self.root.nodes)) && freed(old(self.root.nodes) - self.root.nodes))]
        while self.pop_min().is_some() {}
    }
}
