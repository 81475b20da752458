//! A search tree with parent pointers, hanging from a scaffold node that is never deleted.
//!
//! Every node knows its scaffold, so a pointer to one node is enough to delete it and to say what
//! becomes of the whole tree. The tree is not balanced, and its height bounds the recursion.

use ids_runtime::prelude::*;
use std::ptr::null_mut;

#[cfg(test)]
mod tests;

/// A node. The scaffold has no parent, its key means nothing, and the tree is its left child.
#[intrinsic]
#[lc(smaller: self.root != self ==> self.left.keys.all(|k| k < self.key))]
#[lc(larger: self.right.keys.all(|k| k > self.key))]
#[lc(acyclic: !(self.left.nodes | self.right.nodes).contains(self))]
#[lc(separate: self.left.nodes.is_disjoint(self.right.nodes))]
#[lc(left_parent: self.left != nil ==> self.left.parent == self)]
#[lc(right_parent: self.right != nil ==> self.right.parent == self)]
#[lc(child: self.parent != nil ==> self.parent.left == self || self.parent.right == self)]
#[lc(same_root: self.root == if self.parent == nil { self } else { self.parent.root })]
#[lc(scaffold: self.root == self ==> self.parent == nil && self.right == nil)]
#[lc(topmost: self.root.root == self.root)]
#[lc(not_below: !(self.left.nodes | self.right.nodes).contains(self.root))]
#[lc(listed: self.root.nodes.contains(self))]
pub struct Node {
    key: i64,
    left: *mut Node,
    right: *mut Node,
    parent: *mut Node,
    #[ghost]
    root: Ptr<Node>,
    #[ghost(= keys_of(self))]
    keys: Set<i64>,
    #[ghost(= nodes_of(self))]
    nodes: Set<Ptr<Node>>,
}

spec! {
    /// What `x.keys` should be, going by the children.
    fn keys_of(x: Ptr<Node>) -> Set<i64> {
        if x.root == x { x.left.keys } else { x.left.keys | set![x.key] | x.right.keys }
    }

    /// What `x.nodes` should be, going by the children.
    fn nodes_of(x: Ptr<Node>) -> Set<Ptr<Node>> {
        x.left.nodes | set![x] | x.right.nodes
    }

    /// Whether `found` is the least of `keys` that is not below `low`.
    fn is_least_from(found: Option<i64>, keys: Set<i64>, low: Int) -> bool {
        match found {
            Some(key) => keys.contains(key) && low <= key && keys.all(|k| k < low || key <= k),
            None => keys.all(|k| k < low || k > i64::MAX),
        }
    }

    /// Whether `x` has no links. No unbroken node then links to it.
    fn detached(x: Ptr<Node>) -> bool {
        x.parent == nil && x.left == nil && x.right == nil
    }
}

/// A set of integers.
#[intrinsic]
#[owns(self.scaffold.nodes)]
#[invariant(scaffold: self.scaffold != nil && self.scaffold.parent == nil)]
pub struct ScaffoldTree {
    scaffold: *mut Node,
    #[ghost(= self.scaffold.keys)]
    keys: Set<i64>,
    #[ghost(= self.scaffold.nodes)]
    nodes: Set<Ptr<Node>>,
}

/// The keys of a [`ScaffoldTree`], in order.
#[intrinsic]
#[invariant(member: self.upcoming.is_some() ==> self.tree.keys.contains(self.upcoming.unwrap()))]
pub struct Iter<'a> {
    upcoming: Option<i64>,
    tree: &'a ScaffoldTree,
}

#[fwyb]
impl Iterator for Iter<'_> {
    type Item = i64;

    #[ensures(result == old(self.upcoming))]
    #[ensures(result.is_none() ==> self.upcoming.is_none())]
    #[ensures(result.is_some() ==> is_least_from(self.upcoming, self.tree.keys, result.unwrap() + 1))]
    fn next(&mut self) -> Option<i64> {
        let key = self.upcoming?;
        self.upcoming = key.checked_add(1).and_then(|low| self.tree.least_from(low));
        Some(key)
    }
}

#[fwyb]
impl ScaffoldTree {
    /// The empty set.
    #[ensures(result.keys.is_empty())]
    #[ensures(result.nodes == set![result.scaffold] && fresh(result.nodes))]
    pub fn new() -> Self {
        let scaffold = Node::boxed(0);
        ghost! { scaffold.root = scaffold; }
        Self { scaffold }
    }

    /// Whether `key` is in the set.
    #[ensures(result == self.keys.contains(key))]
    pub fn contains(&self, key: i64) -> bool {
        unsafe { !Self::find(self.scaffold, key).is_null() }
    }

    /// Adds `key`, and tells whether it is new.
    #[ensures(result == !old(self.keys).contains(key))]
    #[ensures(self.keys == old(self.keys) | set![key])]
    #[ensures(old(self.nodes).is_subset(self.nodes) && fresh(self.nodes - old(self.nodes)))]
    pub fn insert(&mut self, key: i64) -> bool {
        if self.contains(key) {
            return false;
        }
        let leaf = Node::boxed(key);
        ghost! { leaf.root = self.scaffold; }
        unsafe { Self::attach(self.scaffold, leaf) };
        true
    }

    /// Removes `key`, and tells whether it was there.
    #[ensures(result == old(self.keys).contains(key))]
    #[ensures(self.keys == old(self.keys) - set![key])]
    #[ensures(self.nodes.is_subset(old(self.nodes)) && freed(old(self.nodes) - self.nodes))]
    pub fn remove(&mut self, key: i64) -> bool {
        let node = unsafe { Self::find(self.scaffold, key) };
        if node.is_null() {
            return false;
        }
        unsafe { delete_inside(node) };
        true
    }

    /// The keys in ascending order. Each step is one search from the top.
    #[ensures(is_least_from(result.upcoming, self.keys, i64::MIN))]
    pub fn iter(&self) -> Iter<'_> {
        Iter { upcoming: self.least_from(i64::MIN), tree: self }
    }

    /// The least key that is not below `low`.
    #[ensures(is_least_from(result, self.keys, low))]
    pub fn least_from(&self, low: i64) -> Option<i64> {
        let (mut cur, mut best) = (unsafe { (*self.scaffold).left }, None);
        #[invariant(cur != nil ==> cur.root == self.scaffold && cur != self.scaffold)]
        #[invariant(cur.keys.is_subset(self.keys))]
        #[invariant(best.is_some() ==> cur.keys.all(|k| k < best.unwrap()))]
        #[invariant(is_least_from(best, self.keys - cur.keys, low))]
        while let Some(node) = unsafe { cur.as_ref() } {
            if node.key < low {
                cur = node.right;
            } else {
                best = Some(node.key);
                cur = node.left;
            }
        }
        best
    }

    /// The node that holds `key`, or null.
    #[requires(scaffold != nil && scaffold.parent == nil)]
    #[ensures((result != nil) == scaffold.keys.contains(key))]
    #[ensures(result != nil ==> result.key == key && result.root == scaffold && result != scaffold)]
    unsafe fn find(scaffold: *mut Node, key: i64) -> *mut Node {
        unsafe {
            let mut cur = (*scaffold).left;
            #[invariant(cur.keys.contains(key) == scaffold.keys.contains(key))]
            #[invariant(cur != nil ==> cur.root == scaffold && cur != scaffold)]
            while !cur.is_null() && (*cur).key != key {
                cur = if key < (*cur).key { (*cur).left } else { (*cur).right };
            }
            cur
        }
    }

    /// Hangs `leaf` where its key belongs below `x`. It is `listed` once the scaffold is mended.
    #[requires(x != nil && leaf != nil)]
    #[requires(detached(leaf))]
    #[requires(leaf.root == x.root)]
    #[requires(leaf != x && leaf != x.root)]
    #[requires(!x.keys.contains(leaf.key) && !x.nodes.contains(leaf))]
    #[requires(broken().is_subset(set![leaf]))]
    #[modifies(x.nodes | set![leaf])]
    #[ensures(x.keys == old(x.keys) | set![leaf.key])]
    #[ensures(x.nodes == old(x.nodes) | set![leaf])]
    #[ensures(x.parent == old(x.parent))]
    #[ensures(lc(leaf, except = [listed]))]
    #[ensures(leaf.nodes == set![leaf])]
    #[ensures(broken().is_subset(set![x.parent, leaf]))]
    unsafe fn attach(x: *mut Node, leaf: *mut Node) {
        unsafe {
            let leftwards = (*x).parent.is_null() || (*leaf).key < (*x).key;
            let child = if leftwards { (*x).left } else { (*x).right };
            if child.is_null() {
                if leftwards {
                    set_left(x, leaf);
                } else {
                    set_right(x, leaf);
                }
                fix!(leaf, except = [listed]);
            } else {
                Self::attach(child, leaf);
            }
            fix!(x);
        }
    }
}

impl Default for ScaffoldTree {
    fn default() -> Self {
        Self::new()
    }
}

impl Drop for ScaffoldTree {
    #[fwyb]
    #[ensures(freed(old(self.nodes)))]
    fn drop(&mut self) {
        let scaffold = self.scaffold;
        unsafe {
            while !(*scaffold).left.is_null() {
                delete_inside((*scaffold).left);
            }
            drop(Box::from_raw(scaffold));
        }
    }
}

/// Deletes `x` from whichever tree it is in, and frees it.
///
/// # Safety
/// `x` is a node of a well-formed tree, and not the scaffold.
#[fwyb]
#[requires(x != nil && x.parent != nil)]
#[modifies(x.root.nodes)]
#[ensures(old(x.root).keys == old(x.root.keys - set![x.key]))]
#[ensures(old(x.root).nodes == old(x.root.nodes) - set![x])]
#[ensures(freed(set![x]))]
pub unsafe fn delete_inside(x: *mut Node) {
    ghost! {
        within_root(x);
        let (root, key) = (x.root, x.key);
        let mut p = x.parent;
    }
    unsafe { remove_root(x) };
    // The ancestors still count `x`. Mending one breaks the next, up to the scaffold.
    ghost! {
        #[invariant(broken().is_subset(set![p]))]
        #[invariant(p.root == root && lc(p, except = [keys, nodes]))]
        #[invariant(p.keys.contains(key) && keys_of(p) == p.keys - set![key])]
        #[invariant(p.nodes.contains(x) && nodes_of(p) == p.nodes - set![x])]
        #[invariant(unchanged(root, except = [left]))]
        #[decreases(root.nodes - p.nodes)]
        while p != root {
            fix!(p);
            p = p.parent;
        }
    }
    fix!(root);
}

/// Frees the root `x` of a subtree, and returns the node that takes its place under its parent.
///
/// # Safety
/// As for [`delete_inside`]. The parent's ghost sets are left for the caller to mend.
#[fwyb]
#[requires(x != nil && x.parent != nil)]
#[modifies(x.nodes | set![x.parent])]
#[ensures(result.keys == old(x.keys - set![x.key]))]
#[ensures(result.nodes == old(x.nodes) - set![x])]
#[ensures(freed(set![x]))]
#[ensures(old(x.parent).left ==
    if old(x.parent.left) == x { result } else { old(x.parent.left) })]
#[ensures(old(x.parent).right ==
    if old(x.parent.right) == x { result } else { old(x.parent.right) })]
#[ensures(result != nil ==> result.parent == old(x.parent))]
#[ensures(unchanged(old(x.parent), except = [left, right]))]
#[ensures(broken().is_subset(set![old(x.parent)]))]
pub unsafe fn remove_root(x: *mut Node) -> *mut Node {
    unsafe {
        let Node { left, right, parent, .. } = *x;
        // The heir is the next larger node of the subtree or, without one, the left child.
        let mut heir = left;
        if !right.is_null() {
            heir = right;
            if !(*right).left.is_null() {
                heir = detach_min(right);
                set_right(heir, right);
            }
            set_left(heir, left);
        }
        if (*parent).left == x {
            set_left(parent, heir);
        } else {
            set_right(parent, heir);
        }
        drop(Box::from_raw(x));
        fix!(heir);
        heir
    }
}

/// Unlinks the leftmost node below `x`, and returns it.
#[fwyb]
#[requires(x != nil && x.parent != nil && x.left != nil)]
#[modifies(x.nodes)]
#[ensures(old(x.left.nodes).contains(result) && x.nodes == old(x.nodes) - set![result])]
#[ensures(old(x.left.keys).contains(result.key) && x.keys == old(x.keys) - set![result.key])]
#[ensures(x.keys.all(|k| k > result.key))]
#[ensures(detached(result))]
#[ensures(x.parent == old(x.parent))]
#[ensures(result.root == x.root && x.root.nodes.contains(result))]
#[ensures(broken().is_subset(set![x.parent, result]))]
unsafe fn detach_min(x: *mut Node) -> *mut Node {
    unsafe {
        let mut min = (*x).left;
        if (*min).left.is_null() {
            set_left(x, (*min).right);
            (*min).right = null_mut();
            (*min).parent = null_mut();
        } else {
            min = detach_min(min);
        }
        fix!(x);
        min
    }
}

ghost! {
    /// A lemma, by induction on the way up: the scaffold counts all of a subtree.
    #[requires(x != nil)]
    #[ensures(x.nodes.is_subset(x.root.nodes))]
    #[decreases(x.root.nodes - x.nodes)]
    fn within_root(x: Ptr<Node>) {
        if x.parent != nil {
            within_root(x.parent);
        }
    }
}

impl Node {
    #[fwyb(inline)]
    fn boxed(key: i64) -> *mut Node {
        Box::into_raw(Box::new(Node {
            key,
            left: null_mut(),
            right: null_mut(),
            parent: null_mut(),
        }))
    }
}

/// Links both ways.
#[fwyb(inline)]
unsafe fn set_left(x: *mut Node, child: *mut Node) {
    unsafe {
        (*x).left = child;
        if !child.is_null() {
            (*child).parent = x;
        }
    }
}

/// The mirror image of [`set_left`].
#[fwyb(inline)]
unsafe fn set_right(x: *mut Node, child: *mut Node) {
    unsafe {
        (*x).right = child;
        if !child.is_null() {
            (*child).parent = x;
        }
    }
}
