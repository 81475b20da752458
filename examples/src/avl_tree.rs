//! An AVL tree, which stores each node's height.
//!
//! A function that changes a subtree returns its new root, for the caller to link in. Until then
//! the old parent is broken, and the new root has either that parent or none.

use ids_runtime::prelude::*;
use std::cmp::Ordering;
use std::ptr::null_mut;

/// A node, and the subtree below it.
#[intrinsic]
#[lc(smaller: self.left.keys.all(|k| k < self.key))]
#[lc(larger: self.right.keys.all(|k| k > self.key))]
#[lc(acyclic: !(self.left.nodes | self.right.nodes).contains(self))]
#[lc(separate: self.left.nodes.is_disjoint(self.right.nodes))]
#[lc(exact_height: self.height == height_above(self))]
#[lc(balanced: lean(self).abs() <= 1)]
pub struct Node<K> {
    key: K,
    height: u8,
    left: *mut Node<K>,
    right: *mut Node<K>,
    #[ghost(inverse(left, right))]
    parent: Ptr<Node<K>>,
    #[ghost(= keys_of(self))]
    keys: Set<K>,
    #[ghost(= nodes_of(self))]
    nodes: Set<Ptr<Node<K>>>,
}

spec! {
    /// The keys that the children of `x` give it, whether or not `x.keys` is up to date.
    fn keys_of<K>(x: Ptr<Node<K>>) -> Set<K> {
        x.left.keys | set![x.key] | x.right.keys
    }

    fn nodes_of<K>(x: Ptr<Node<K>>) -> Set<Ptr<Node<K>>> {
        x.left.nodes | set![x] | x.right.nodes
    }

    fn height<K>(x: Ptr<Node<K>>) -> Int {
        if x == nil { 0 } else { x.height }
    }

    /// The height that the children of `x` give it.
    fn height_above<K>(x: Ptr<Node<K>>) -> Int {
        1 + max(height(x.left), height(x.right))
    }

    fn lean<K>(x: Ptr<Node<K>>) -> Int {
        height(x.left) - height(x.right)
    }
}

/// Returns the least key of the subtree `x`.
///
/// # Safety
/// `x` is a live node.
#[fwyb]
#[requires(x != nil)]
#[ensures(x.keys.contains(result))]
#[ensures(x.keys.all(|k| result <= k))]
pub unsafe fn find_min<K: Ord + Copy>(x: *mut Node<K>) -> K {
    unsafe { if (*x).left.is_null() { (*x).key } else { find_min((*x).left) } }
}

/// Adds `key` to the subtree `x`, unless it is there already.
///
/// # Safety
/// `x` is null or a live node, and the result takes its place.
#[fwyb]
#[requires(height(x) < u8::MAX)]
#[modifies(x.nodes)]
#[ensures(result.keys == old(x.keys) | set![key])]
#[ensures(old(x.nodes).is_subset(result.nodes))]
#[ensures(fresh(result.nodes - old(x.nodes)))]
#[ensures(old(height(x)) <= result.height && result.height <= old(height(x)) + 1)]
#[ensures(result.parent == nil || result.parent == old(x.parent))]
#[ensures(broken().is_subset(set![old(x.parent)]))]
pub unsafe fn insert<K: Ord>(x: *mut Node<K>, key: K) -> *mut Node<K> {
    if x.is_null() {
        let leaf = Node { key, height: 1, left: null_mut(), right: null_mut() };
        let leaf = Box::into_raw(Box::new(leaf));
        fix!(leaf);
        return leaf;
    }
    unsafe {
        match key.cmp(&(*x).key) {
            Ordering::Less => (*x).left = insert((*x).left, key),
            Ordering::Greater => (*x).right = insert((*x).right, key),
            Ordering::Equal => return x,
        }
        balance(x)
    }
}

/// Removes `key` from the subtree `x`, and frees one node if it was there.
///
/// # Safety
/// `x` is null or a live node, and the result takes its place.
#[fwyb]
#[modifies(x.nodes)]
#[ensures(result.keys == old(x.keys) - set![key])]
#[ensures(result.nodes.is_subset(old(x.nodes)))]
#[ensures(freed(old(x.nodes) - result.nodes))]
#[ensures(old(height(x)) - 1 <= height(result) && height(result) <= old(height(x)))]
#[ensures(result.parent == nil || result.parent == old(x.parent))]
#[ensures(broken().is_subset(set![old(x.parent)]))]
pub unsafe fn delete<K: Ord + Copy>(x: *mut Node<K>, key: K) -> *mut Node<K> {
    if x.is_null() {
        return x;
    }
    unsafe {
        match key.cmp(&(*x).key) {
            Ordering::Less => (*x).left = delete((*x).left, key),
            Ordering::Greater => (*x).right = delete((*x).right, key),
            Ordering::Equal if (*x).right.is_null() => return Box::from_raw(x).left,
            Ordering::Equal => {
                // This node takes over the next key, whose own node goes instead.
                let next = find_min((*x).right);
                (*x).right = delete((*x).right, next);
                (*x).key = next;
            }
        }
        balance(x)
    }
}

/// Mends `x`, whose height and ghost fields are stale and whose subtrees differ in height by two at
/// most. A rotation is needed only if they differ by two, and it may take away one level.
///
/// # Safety
/// `x` is a live node in that state, and the result takes its place.
#[fwyb]
#[requires(x.nodes.contains(x))]
#[requires(lc(x, except = [keys, nodes, exact_height, balanced]))]
#[requires(lean(x).abs() <= 2)]
#[requires(height_above(x) <= u8::MAX)]
#[requires(broken().is_subset(set![x]))]
#[modifies(nodes_of(x))]
#[ensures(result.keys == old(keys_of(x)))]
#[ensures(result.nodes == old(nodes_of(x)))]
#[ensures(result.height == old(height_above(x))
    || old(lean(x).abs()) == 2 && result.height == old(height_above(x)) - 1)]
#[ensures(result.parent == nil || result.parent == old(x.parent))]
#[ensures(broken().is_subset(set![old(x.parent)]))]
pub unsafe fn balance<K>(x: *mut Node<K>) -> *mut Node<K> {
    unsafe {
        let (left, right) = ((*x).left, (*x).right);
        if height_of(left) > height_of(right) + 1 {
            if height_of((*left).left) < height_of((*left).right) {
                (*x).left = rotate_left(left);
            }
            rotate_right(x)
        } else if height_of(right) > height_of(left) + 1 {
            if height_of((*right).right) < height_of((*right).left) {
                (*x).right = rotate_right(right);
            }
            rotate_left(x)
        } else {
            update(x);
            x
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
        update(x);
        update(y);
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
        update(x);
        update(y);
        y
    }
}

/// Recomputes all that `x` knows of its subtrees. Halfway through a double rotation, it may still
/// be out of balance.
#[fwyb(inline)]
unsafe fn update<K>(x: *mut Node<K>) {
    unsafe { (*x).height = 1 + height_of((*x).left).max(height_of((*x).right)) };
    fix!(x, except = [balanced]);
}

#[fwyb(inline)]
unsafe fn height_of<K>(x: *mut Node<K>) -> u8 {
    if x.is_null() { 0 } else { unsafe { (*x).height } }
}

/// A set of keys in an AVL tree.
#[intrinsic]
#[owns(self.root.nodes)]
#[invariant(top: self.root.parent == nil)]
pub struct AvlTree<K> {
    root: *mut Node<K>,
    #[ghost(= self.root.keys)]
    keys: Set<K>,
}

#[fwyb]
impl<K: Ord + Copy> AvlTree<K> {
    /// Makes an empty set.
    #[ensures(result.keys.is_empty())]
    pub fn new() -> Self {
        AvlTree { root: null_mut() }
    }

    /// Tells whether `key` is in the set.
    #[ensures(result == self.keys.contains(key))]
    pub fn contains(&self, key: K) -> bool {
        let mut cur = self.root;
        #[invariant(cur.keys.contains(key) == self.keys.contains(key))]
        while let Some(node) = unsafe { cur.as_ref() } {
            cur = match key.cmp(&node.key) {
                Ordering::Less => node.left,
                Ordering::Greater => node.right,
                Ordering::Equal => return true,
            };
        }
        false
    }

    /// Returns the least key.
    #[ensures(result.is_none() == self.keys.is_empty())]
    #[ensures(result.is_some() ==> self.keys.contains(result.unwrap()))]
    #[ensures(result.is_some() ==> self.keys.all(|k| result.unwrap() <= k))]
    pub fn first(&self) -> Option<K> {
        if self.root.is_null() { None } else { Some(unsafe { find_min(self.root) }) }
    }

    /// Removes `key`, if it is there.
    #[ensures(self.keys == old(self.keys) - set![key])]
    pub fn remove(&mut self, key: K) {
        self.root = unsafe { delete(self.root, key) };
    }
}

impl<K: Ord> AvlTree<K> {
    /// Adds `key`, unless it is there already.
    ///
    /// # Panics
    /// If the tree is 255 levels high. No memory holds such a tree, but the proof counts no nodes.
    #[fwyb]
    #[panics(self.root != nil && self.root.height == u8::MAX)]
    #[ensures(self.keys == old(self.keys) | set![key])]
    pub fn insert(&mut self, key: K) {
        unsafe {
            assert!(height_of(self.root) < u8::MAX);
            self.root = insert(self.root, key);
        }
    }
}

impl<K> AvlTree<K> {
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

impl<K: Ord + Copy> Default for AvlTree<K> {
    #[fwyb]
    #[ensures(result.keys.is_empty())]
    fn default() -> Self {
        Self::new()
    }
}

impl<K> Drop for AvlTree<K> {
    #[fwyb]
    #[ensures(freed(old(self.root.nodes)))]
    fn drop(&mut self) {
        unsafe { Self::free(self.root) }
    }
}

#[cfg(test)]
mod tests;
