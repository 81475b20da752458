//! An unbalanced binary search tree, and a rotation proved with rational ranks.
//!
//! A function that changes a subtree returns its new root, for the caller to link in. Until then
//! the old parent is broken, and the new root has either that parent or none.

use ids_runtime::prelude::*;
use std::cmp::Ordering;
use std::mem;
use std::ptr::null_mut;

/// A node, and the subtree below it.
#[intrinsic]
#[lc(smaller: self.left.keys.all(|k| k < self.key))]
#[lc(larger: self.right.keys.all(|k| k > self.key))]
#[lc(acyclic: !(self.left.nodes | self.right.nodes).contains(self))]
#[lc(separate: self.left.nodes.is_disjoint(self.right.nodes))]
pub struct Node<K> {
    key: K,
    left: *mut Node<K>,
    right: *mut Node<K>,
    #[ghost(inverse(left, right))]
    parent: Ptr<Node<K>>,
    #[ghost(= self.left.keys | set![self.key] | self.right.keys)]
    keys: Set<K>,
    #[ghost(= self.left.nodes | set![self] | self.right.nodes)]
    nodes: Set<Ptr<Node<K>>>,
}

/// Tells whether `key` is in the subtree `x`.
///
/// # Safety
/// `x` is null or a live node.
#[fwyb]
#[ensures(result == x.keys.contains(key))]
pub unsafe fn find<K: Ord>(x: *mut Node<K>, key: &K) -> bool {
    let mut cur = x;
    #[invariant(cur.keys.contains(key) == x.keys.contains(key))]
    while let Some(node) = unsafe { cur.as_ref() } {
        cur = match key.cmp(&node.key) {
            Ordering::Less => node.left,
            Ordering::Greater => node.right,
            Ordering::Equal => return true,
        };
    }
    false
}

/// Adds `key` to the subtree `x`, in a new leaf, unless it is there already.
///
/// # Safety
/// `x` is null or a live node, and the result takes its place.
#[fwyb]
#[modifies(x.nodes)]
#[ensures(result.keys == old(x.keys) | set![key])]
#[ensures(old(x.nodes).is_subset(result.nodes))]
#[ensures(fresh(result.nodes - old(x.nodes)))]
#[ensures(x != nil ==> result == x)]
#[ensures(result.parent == old(x.parent))]
#[ensures(broken().is_subset(set![old(x.parent)]))]
pub unsafe fn insert<K: Ord>(x: *mut Node<K>, key: K) -> *mut Node<K> {
    if x.is_null() {
        let leaf = Box::into_raw(Box::new(Node { key, left: null_mut(), right: null_mut() }));
        return leaf;
    }
    unsafe {
        match key.cmp(&(*x).key) {
            Ordering::Less => (*x).left = insert((*x).left, key),
            Ordering::Greater => (*x).right = insert((*x).right, key),
            Ordering::Equal => return x,
        }
    }
    x
}

/// Removes `key` from the subtree `x`, and frees its node.
///
/// # Safety
/// `x` is null or a live node, and the result takes its place.
#[fwyb]
#[modifies(x.nodes)]
#[ensures(result.keys == old(x.keys) - set![key])]
#[ensures(result.nodes.is_subset(old(x.nodes)))]
#[ensures(freed(old(x.nodes) - result.nodes))]
#[ensures(result.parent == nil || result.parent == old(x.parent))]
#[ensures(broken().is_subset(set![old(x.parent)]))]
pub unsafe fn delete<K: Ord>(x: *mut Node<K>, key: &K) -> *mut Node<K> {
    if x.is_null() {
        return x;
    }
    unsafe {
        match key.cmp(&(*x).key) {
            Ordering::Less => (*x).left = delete((*x).left, key),
            Ordering::Greater => (*x).right = delete((*x).right, key),
            Ordering::Equal => return remove_root(x),
        }
    }
    x
}

/// Frees `x`, and returns a tree of the nodes that were below it.
///
/// # Safety
/// `x` is a live node, and the result takes its place.
#[fwyb]
#[requires(x != nil)]
#[modifies(x.nodes)]
#[ensures(result.keys == old(x.keys - set![x.key]))]
#[ensures(result.nodes == old(x.nodes) - set![x])]
#[ensures(freed(x))]
#[ensures(result.parent == nil)]
#[ensures(broken().is_subset(set![old(x.parent)]))]
pub unsafe fn remove_root<K: Ord>(x: *mut Node<K>) -> *mut Node<K> {
    unsafe {
        if (*x).right.is_null() {
            return Box::from_raw(x).left;
        }
        let (successor, rest) = detach_min((*x).right);
        (*successor).left = Box::from_raw(x).left;
        (*successor).right = rest;
        successor
    }
}

/// Splits the subtree `x` into the node with its least key, and a tree of the others.
#[fwyb]
#[requires(x != nil)]
#[modifies(x.nodes)]
#[ensures(result.0.left == nil && result.0.right == nil)]
#[ensures(result.1.keys.all(|k| k > result.0.key))]
#[ensures(result.1.keys | set![result.0.key] == old(x.keys))]
#[ensures(old(x.nodes).contains(result.0) && result.1.nodes == old(x.nodes) - set![result.0])]
#[ensures(set![result.0.parent, result.1.parent].is_subset(set![old(x.parent)]))]
#[ensures(result.0.parent != nil ==> result.0 == x)]
#[ensures(broken().is_subset(set![old(x.parent)]))]
unsafe fn detach_min<K: Ord>(x: *mut Node<K>) -> (*mut Node<K>, *mut Node<K>) {
    unsafe {
        if (*x).left.is_null() {
            let rest = (*x).right;
            (*x).right = null_mut();
            return (x, rest);
        }
        let (min, rest) = detach_min((*x).left);
        (*x).left = rest;
        (min, x)
    }
}

/// A set of keys in an unbalanced search tree.
#[intrinsic]
#[owns(self.root.nodes)]
#[invariant(top: self.root.parent == nil)]
pub struct SearchTree<K> {
    root: *mut Node<K>,
    #[ghost(= self.root.keys)]
    keys: Set<K>,
}

#[fwyb]
impl<K: Ord> SearchTree<K> {
    /// Makes an empty set.
    #[ensures(result.keys.is_empty())]
    pub fn new() -> Self {
        SearchTree { root: null_mut() }
    }

    /// Tells whether `key` is in the set.
    #[ensures(result == self.keys.contains(key))]
    pub fn contains(&self, key: &K) -> bool {
        unsafe { find(self.root, key) }
    }

    /// Adds `key`, unless it is there already.
    #[ensures(self.keys == old(self.keys) | set![key])]
    #[ensures(old(self.root.nodes).is_subset(self.root.nodes))]
    pub fn insert(&mut self, key: K) {
        self.root = unsafe { insert(self.root, key) };
    }

    /// Removes `key`, if it is there. If a key's `cmp` or `drop` panics, the set is left empty.
    #[ensures(self.keys == old(self.keys) - set![key])]
    #[ensures(self.root.nodes.is_subset(old(self.root.nodes)))]
    #[ensures(freed(old(self.root.nodes) - self.root.nodes))]
    pub fn remove(&mut self, key: &K) {
        let root = mem::replace(&mut self.root, null_mut());
        self.root = unsafe { delete(root, key) };
    }
}

impl<K> SearchTree<K> {
    /// Frees a whole tree, from the top, so that no live node ever points at a dead one.
    #[fwyb]
    #[requires(x.parent == nil)]
    #[modifies(x.nodes)]
    #[ensures(freed(old(x.nodes)))]
    unsafe fn free(x: *mut Node<K>) {
        if !x.is_null() {
            unsafe {
                let node = Box::from_raw(x);
                Self::free(node.left);
                Self::free(node.right);
            }
        }
    }
}

impl<K: Ord> Default for SearchTree<K> {
    #[fwyb]
    #[ensures(result.keys.is_empty())]
    fn default() -> Self {
        Self::new()
    }
}

impl<K> Drop for SearchTree<K> {
    #[fwyb]
    #[ensures(freed(old(self.root.nodes)))]
    fn drop(&mut self) {
        unsafe { Self::free(self.root) }
    }
}

/// A search tree node whose conditions compare numbers only. Ranks fall on the way down, which
/// rules out cycles, and the least and greatest key below each node give the order.
#[intrinsic]
#[lc(ranked_left: self.left != nil ==> self.left.rank < self.rank)]
#[lc(ranked_right: self.right != nil ==> self.right.rank < self.rank)]
#[lc(smaller: self.left != nil ==> self.left.max < self.key)]
#[lc(larger: self.right != nil ==> self.right.min > self.key)]
#[lc(between: self.min <= self.key && self.key <= self.max)]
pub struct RankedNode {
    key: i64,
    left: *mut RankedNode,
    right: *mut RankedNode,
    #[ghost(inverse(left, right))]
    parent: Ptr<RankedNode>,
    #[ghost]
    rank: Real,
    #[ghost(= if self.left == nil { self.key } else { self.left.min })]
    min: Int,
    #[ghost(= if self.right == nil { self.key } else { self.right.max })]
    max: Int,
    #[ghost(= self.left.keys | set![self.key] | self.right.keys)]
    keys: Set<i64>,
    #[ghost(= self.left.nodes | set![self] | self.right.nodes)]
    nodes: Set<Ptr<RankedNode>>,
}

/// Lifts the left child of `x` into its place under `parent`, and returns that child.
///
/// Nothing is left broken, however deep `x` lies: there is always a rational rank between those
/// of `x` and its parent, so no ancestor needs a new one.
///
/// # Safety
/// `x` is a live node with a left child. `parent` is its parent, or null if it has none.
#[fwyb]
#[requires(x.left != nil)]
#[requires(x.parent == parent)]
#[modifies(set![parent, x, x.left, x.left.right])]
#[ensures(result == old(x.left) && result.right == x)]
#[ensures(result.keys == old(x.keys))]
#[ensures(result.nodes == old(x.nodes))]
#[ensures(result.parent == parent)]
#[ensures(parent != nil ==> unchanged(parent, except = [left, right]))]
pub unsafe fn rotate_right(x: *mut RankedNode, parent: *mut RankedNode) -> *mut RankedNode {
    unsafe {
        let y = (*x).left;
        (*x).left = (*y).right;
        (*y).right = x;
        if !parent.is_null() {
            if (*parent).left == x {
                (*parent).left = y;
            } else {
                (*parent).right = y;
            }
        }
        ghost! { y.rank = if parent == nil { x.rank + 1 } else { (x.rank + parent.rank) / 2 }; }
        fix!(x, y);
        y
    }
}

spec! {
    /// Whether `n` holds `key` and has a left child to lift.
    fn turns(n: Ptr<RankedNode>, key: i64) -> bool { n.key == key && n.left != nil }
}

ghost! {
    /// A lemma, by induction: the order that `min` and `max` give holds of every node below `x`.
    #[ensures(x.nodes.all(|n| x.min <= n.key && n.key <= x.max))]
    #[ensures(x != nil ==> x.left.nodes.all(|n| n.key < x.key))]
    #[ensures(x != nil ==> x.right.nodes.all(|n| n.key > x.key))]
    #[decreases(if x == nil { 0 } else { x.max - x.min + 1 })]
    fn ordered(x: Ptr<RankedNode>) {
        if x != nil {
            ordered(x.left);
            ordered(x.right);
        }
    }
}

/// A search tree that is built in ascending order, and then shaped by rotations.
#[intrinsic]
#[owns(self.root.nodes)]
#[invariant(top: self.root.parent == nil)]
pub struct RankedTree {
    root: *mut RankedNode,
    #[ghost(= self.root.keys)]
    keys: Set<i64>,
}

#[fwyb]
impl RankedTree {
    /// Makes an empty tree.
    #[ensures(result.keys.is_empty())]
    pub fn new() -> Self {
        RankedTree { root: null_mut() }
    }

    /// Puts `key` at the root if it is greater than every key so far, and tells whether it is.
    #[ensures(result == old(self.root == nil || self.root.max < key))]
    #[ensures(self.keys == if result { old(self.keys) | set![key] } else { old(self.keys) })]
    #[ensures(result ==> self.root.key == key && self.root.left == old(self.root))]
    #[ensures(!result ==> unchanged(self))]
    pub fn push(&mut self, key: i64) -> bool {
        let mut cur = self.root;
        #[invariant(cur == nil ==> self.root == nil || self.root.max < key)]
        #[invariant(cur != nil ==> self.root != nil && cur.max == self.root.max)]
        while let Some(node) = unsafe { cur.as_ref() } {
            if key <= node.key {
                return false;
            }
            cur = node.right;
        }
        let top = Box::into_raw(Box::new(RankedNode { key, left: self.root, right: null_mut() }));
        ghost! { top.rank = top.left.rank + 1; }
        self.root = top;
        true
    }

    /// Rotates right at the node that holds `key`, if there is one and it has a left child.
    #[ensures(self.keys == old(self.keys))]
    #[ensures(self.root.nodes == old(self.root.nodes))]
    #[ensures(self.root.nodes.all(|n| old(turns(n, key)) ==> old(n.left).right == n))]
    #[ensures(old(self.root.nodes.all(|n| !turns(n, key))) ==> unchanged(self.root.nodes))]
    pub fn rotate_at(&mut self, key: i64) {
        let mut parent: *mut RankedNode = null_mut();
        let mut cur = self.root;
        unsafe {
            #[invariant(cur != nil ==> cur.parent == parent)]
            #[invariant((parent == nil) == (cur == self.root))]
            #[invariant((cur.nodes | set![parent]).is_subset(self.root.nodes))]
            #[invariant((self.root.nodes - cur.nodes).all(|n| n.key != key))]
            while !cur.is_null() && (*cur).key != key {
                ghost! { ordered(cur); }
                parent = cur;
                cur = if key < (*cur).key { (*cur).left } else { (*cur).right };
            }
            ghost! { ordered(cur); }
            if !cur.is_null() && !(*cur).left.is_null() {
                let lifted = rotate_right(cur, parent);
                if parent.is_null() {
                    self.root = lifted;
                }
            }
        }
    }
}

impl Default for RankedTree {
    #[fwyb]
    #[ensures(result.keys.is_empty())]
    fn default() -> Self {
        Self::new()
    }
}

impl Drop for RankedTree {
    /// Rotates until the root has no left child, frees it, and goes on: this needs no stack.
    #[fwyb]
    #[ensures(freed(old(self.root.nodes)))]
    fn drop(&mut self) {
        let mut cur = self.root;
        #[invariant(cur.parent == nil)]
        #[invariant(cur.nodes.is_subset(old(self.root.nodes)))]
        #[invariant(freed(old(self.root.nodes) - cur.nodes))]
        while !cur.is_null() {
            unsafe {
                if (*cur).left.is_null() {
                    cur = Box::from_raw(cur).right;
                } else {
                    cur = rotate_right(cur, null_mut());
                }
            }
        }
    }
}

#[cfg(test)]
mod tests;
