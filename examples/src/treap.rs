//! A treap: a search tree on keys that is also a heap on priorities.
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
#[lc(heap: children_at_most(self, self.priority))]
pub struct Node<K> {
    key: K,
    priority: u32,
    left: *mut Node<K>,
    right: *mut Node<K>,
    #[ghost(inverse(left, right))]
    parent: Ptr<Node<K>>,
    #[ghost(= self.left.keys | set![self.key] | self.right.keys)]
    keys: Set<K>,
    // Naming the children shows that they are members even where they might be broken.
    #[ghost(= self.left.nodes | set![self.left, self, self.right] | self.right.nodes)]
    nodes: Set<Ptr<Node<K>>>,
}

spec! {
    /// The greatest priority in the subtree `x`.
    fn highest<K>(x: Ptr<Node<K>>) -> Int {
        if x == nil { 0 } else { x.priority }
    }

    fn children_at_most<K>(x: Ptr<Node<K>>, bound: Int) -> bool {
        highest(x.left) <= bound && highest(x.right) <= bound
    }
}

/// Tells whether `key` is in the subtree `x`.
///
/// # Safety
/// `x` is null or a live node.
#[fwyb]
#[ensures(result == x.keys.contains(key))]
pub unsafe fn find<K: Ord>(x: *mut Node<K>, key: &K) -> bool {
    let Some(node) = (unsafe { x.as_ref() }) else { return false };
    match key.cmp(&node.key) {
        Ordering::Less => unsafe { find(node.left, key) },
        Ordering::Greater => unsafe { find(node.right, key) },
        Ordering::Equal => true,
    }
}

/// Adds `key` to the subtree `x` with this priority, unless it is there already. The new node
/// starts as a leaf and is rotated up, so only the root can be higher than all before.
///
/// # Safety
/// `x` is null or a live node, and the result takes its place.
#[fwyb]
#[modifies(x.nodes)]
#[ensures(result.keys == old(x.keys) | set![key])]
#[ensures(old(x.nodes).is_subset(result.nodes))]
#[ensures(fresh(result.nodes - old(x.nodes)))]
#[ensures((result.nodes - old(x.nodes)).all(|n| n.key == key && n.priority == priority))]
#[ensures(children_at_most(result, old(highest(x))))]
#[ensures(result.parent == nil || result.parent == old(x.parent))]
#[ensures(broken().is_subset(set![old(x.parent)]))]
pub unsafe fn insert<K: Ord>(x: *mut Node<K>, key: K, priority: u32) -> *mut Node<K> {
    if x.is_null() {
        let leaf = Node { key, priority, left: null_mut(), right: null_mut() };
        let leaf = Box::into_raw(Box::new(leaf));
        fix!(leaf);
        return leaf;
    }
    unsafe {
        match key.cmp(&(*x).key) {
            Ordering::Less => {
                (*x).left = insert((*x).left, key, priority);
                if (*(*x).left).priority > (*x).priority {
                    return rotate_right(x);
                }
            }
            Ordering::Greater => {
                (*x).right = insert((*x).right, key, priority);
                if (*(*x).right).priority > (*x).priority {
                    return rotate_left(x);
                }
            }
            Ordering::Equal => return x,
        }
    }
    fix!(x);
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
#[ensures(highest(result) <= old(highest(x)))]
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

/// Frees `x`, and returns a treap of the nodes that were below it.
///
/// # Safety
/// `x` is a live node, and the result takes its place.
#[fwyb]
#[requires(x != nil)]
#[modifies(x.nodes)]
#[ensures(result.keys == old(x.keys - set![x.key]))]
#[ensures(result.nodes == old(x.nodes) - set![x])]
#[ensures(freed(x))]
#[ensures(highest(result) <= old(x.priority))]
#[ensures(result.parent == nil)]
#[ensures(broken().is_subset(set![old(x.parent)]))]
pub unsafe fn remove_root<K: Ord>(x: *mut Node<K>) -> *mut Node<K> {
    unsafe {
        let node = Box::from_raw(x);
        join(node.left, node.right, ghost!(node.key))
    }
}

/// Zips two treaps together, with the keys of `low` below `pivot` and those of `high` above it.
/// Nodes elsewhere may be broken meanwhile, and no more are afterwards.
#[fwyb]
#[requires(low.keys.all(|k| k < pivot) && high.keys.all(|k| k > pivot))]
#[requires(low.nodes.is_disjoint(high.nodes))]
#[requires(low.parent == nil && high.parent == nil)]
#[requires(broken().is_disjoint(low.nodes | high.nodes | set![low, high]))]
#[modifies(low.nodes | high.nodes)]
#[ensures(result.keys == old(low.keys | high.keys))]
#[ensures(result.nodes == old(low.nodes | high.nodes))]
#[ensures(result == low || result == high)]
#[ensures(result.parent == nil)]
unsafe fn join<K: Ord>(low: *mut Node<K>, high: *mut Node<K>, #[ghost] pivot: K) -> *mut Node<K> {
    if low.is_null() || high.is_null() {
        return if low.is_null() { high } else { low };
    }
    unsafe {
        if (*low).priority >= (*high).priority {
            let inner = mem::replace(&mut (*low).right, null_mut());
            (*low).right = join(inner, high, ghost!(pivot));
            low
        } else {
            let inner = mem::replace(&mut (*high).left, null_mut());
            (*high).left = join(low, inner, ghost!(pivot));
            high
        }
    }
}

/// Lifts the right child of `x` above it.
#[fwyb(inline)]
unsafe fn rotate_left<K>(x: *mut Node<K>) -> *mut Node<K> {
    unsafe {
        let y = (*x).right;
        (*x).right = (*y).left;
        (*y).left = x;
        fix!(x, y);
        y
    }
}

/// Lifts the left child of `x` above it.
#[fwyb(inline)]
unsafe fn rotate_right<K>(x: *mut Node<K>) -> *mut Node<K> {
    unsafe {
        let y = (*x).left;
        (*x).left = (*y).right;
        (*y).right = x;
        fix!(x, y);
        y
    }
}

/// A set of keys in a treap.
#[intrinsic]
#[owns(self.root.nodes)]
#[invariant(top: self.root.parent == nil)]
pub struct Treap<K> {
    root: *mut Node<K>,
    #[ghost(= self.root.keys)]
    keys: Set<K>,
}

#[fwyb]
impl<K: Ord> Treap<K> {
    /// Makes an empty set.
    #[ensures(result.keys.is_empty())]
    pub fn new() -> Self {
        Treap { root: null_mut() }
    }

    /// Tells whether `key` is in the set.
    #[ensures(result == self.keys.contains(key))]
    pub fn contains(&self, key: &K) -> bool {
        unsafe { find(self.root, key) }
    }

    /// Adds `key`, unless it is there already. Random priorities keep the tree shallow.
    #[ensures(self.keys == old(self.keys) | set![key])]
    pub fn insert(&mut self, key: K, priority: u32) {
        self.root = unsafe { insert(self.root, key, priority) };
    }

    /// Removes `key`, if it is there. If a key's `cmp` or `drop` panics, the set is left empty.
    #[ensures(self.keys == old(self.keys) - set![key])]
    pub fn remove(&mut self, key: &K) {
        let root = mem::replace(&mut self.root, null_mut());
        self.root = unsafe { delete(root, key) };
    }
}

impl<K> Treap<K> {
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

impl<K: Ord> Default for Treap<K> {
    #[fwyb]
    #[ensures(result.keys.is_empty())]
    fn default() -> Self {
        Self::new()
    }
}

impl<K> Drop for Treap<K> {
    #[fwyb]
    #[ensures(freed(old(self.root.nodes)))]
    fn drop(&mut self) {
        unsafe { Self::free(self.root) }
    }
}

#[cfg(test)]
mod tests;
