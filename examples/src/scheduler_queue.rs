//! The queue of a deadline I/O scheduler: a FIFO list overlaid on a search tree.
//!
//! Each request is one node, which is in the list by age and in the tree by key. One scaffold node
//! heads both. The definition is that of a list beside that of [`crate::scaffold_tree`], and each
//! half has a broken set of its own: the tree's functions leave the list as it is, and a request
//! can leave the list while it is broken in the tree. The tree is not balanced, and its height
//! bounds the recursion.

use ids_runtime::prelude::*;
use std::ptr::null_mut;

#[cfg(test)]
mod tests;

/// A request. The scaffold is none: the tree is its `left` child, the oldest request its `next`.
#[intrinsic]
#[lc(tree::smaller: self.root != self ==> self.left.keys.all(|k| k < self.key))]
#[lc(tree::larger: self.right.keys.all(|k| k > self.key))]
#[lc(tree::acyclic: !(self.left.nodes | self.right.nodes).contains(self))]
#[lc(tree::separate: self.left.nodes.is_disjoint(self.right.nodes))]
#[lc(tree::left_parent: self.left != nil ==> self.left.parent == self)]
#[lc(tree::right_parent: self.right != nil ==> self.right.parent == self)]
#[lc(tree::child: self.parent != nil ==> self.parent.left == self || self.parent.right == self)]
#[lc(tree::same_root: self.root == if self.parent == nil { self } else { self.parent.root })]
#[lc(tree::scaffold: self.root == self ==> self.parent == nil && self.right == nil)]
#[lc(tree::topmost: self.root.root == self.root)]
#[lc(tree::not_below: !(self.left.nodes | self.right.nodes).contains(self.root))]
#[lc(tree::listed: self.root.nodes.contains(self))]
#[lc(list::finite: !self.next.queue.contains(self))]
#[lc(list::same_tree: self.next != nil ==> self.next.root == self.root && self.next != self.root)]
pub struct Node {
    key: i64,
    left: *mut Node,
    right: *mut Node,
    parent: *mut Node,
    next: *mut Node,
    #[ghost]
    root: Ptr<Node>,
    #[ghost(= keys_of(self), group = tree)]
    keys: Set<i64>,
    #[ghost(= nodes_of(self), group = tree)]
    nodes: Set<Ptr<Node>>,
    #[ghost(inverse(next), group = list)]
    prev: Ptr<Node>,
    #[ghost(= set![self] | self.next.queue, group = list)]
    queue: Set<Ptr<Node>>,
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

    /// Whether `x` has no links in the tree. No unbroken node has one to it.
    fn detached(x: Ptr<Node>) -> bool {
        x.parent == nil && x.left == nil && x.right == nil
    }
}

/// Requests with distinct keys, served in the order of their arrival.
#[intrinsic]
#[owns(self.scaffold.nodes)]
#[invariant(scaffold: self.scaffold != nil && self.scaffold.parent == nil)]
#[invariant(overlaid: self.scaffold.queue == self.nodes)]
#[invariant(one_tree: self.nodes.all(|n| n.root == self.scaffold))]
#[invariant(last_queued: self.nodes.contains(self.last))]
#[invariant(last: self.nodes.all(|n| (n.next == nil) == (n == self.last)))]
pub struct SchedulerQueue {
    scaffold: *mut Node,
    /// The newest request, or the scaffold if there is none.
    last: *mut Node,
    #[ghost(= self.scaffold.keys)]
    keys: Set<i64>,
    #[ghost(= self.scaffold.nodes)]
    nodes: Set<Ptr<Node>>,
}

#[fwyb]
impl SchedulerQueue {
    /// A queue without requests.
    #[ensures(result.keys.is_empty())]
    #[ensures(result.nodes == set![result.scaffold] && fresh(result.nodes))]
    pub fn new() -> Self {
        let scaffold = Node::boxed(0);
        ghost! { scaffold.root = scaffold; }
        Self { scaffold, last: scaffold }
    }

    /// Whether a request with this key is waiting.
    #[ensures(result == self.keys.contains(key))]
    pub fn contains(&self, key: i64) -> bool {
        unsafe {
            let mut cur = (*self.scaffold).left;
            #[invariant(cur.keys.contains(key) == self.keys.contains(key))]
            #[invariant(cur != nil ==> cur.parent != nil)]
            while !cur.is_null() && (*cur).key != key {
                cur = if key < (*cur).key { (*cur).left } else { (*cur).right };
            }
            !cur.is_null()
        }
    }

    /// Queues a request behind all others, unless one with its key is waiting. Tells if it did.
    #[ensures(result == !old(self.keys).contains(key))]
    #[ensures(self.keys == old(self.keys) | set![key])]
    #[ensures(self.nodes == old(self.nodes) | set![self.last])]
    #[ensures(result ==> fresh(self.last) && self.last.key == key)]
    #[ensures(!result ==> self.last == old(self.last))]
    #[ensures(result ==> old(self.last).next == self.last)]
    #[ensures(old(self.nodes - set![self.last]).all(|n| n.next == old(n.next)))]
    pub fn push(&mut self, key: i64) -> bool {
        if self.contains(key) {
            return false;
        }
        let request = Node::boxed(key);
        ghost! {
            request.root = self.scaffold;
            request.queue = set![request];
            for n in self.nodes {
                n.queue |= set![request];
            }
        }
        unsafe {
            (*self.last).next = request;
            Self::attach(self.scaffold, request);
        }
        self.last = request;
        true
    }

    /// Serves the oldest request, and returns its key.
    #[ensures(result ==
        if old(self.keys).is_empty() { None } else { Some(old(self.scaffold.next.key)) })]
    #[ensures(self.keys ==
        match result { Some(key) => old(self.keys) - set![key], None => old(self.keys) })]
    #[ensures(self.nodes == old(self.nodes - set![self.scaffold.next]))]
    #[ensures(freed(set![old(self.scaffold.next)]))]
    #[ensures(result.is_some() ==> self.scaffold.next == old(self.scaffold.next.next))]
    #[ensures(self.scaffold.next.queue.all(|n| n.next == old(n.next)))]
    pub fn pop(&mut self) -> Option<i64> {
        let oldest = unsafe { (*self.scaffold).next };
        if oldest.is_null() {
            return None;
        }
        if oldest == self.last {
            self.last = self.scaffold;
        }
        Some(unsafe { move_request(self.scaffold) })
    }

    /// Hangs `leaf` where its key belongs below `x`. It is `listed` once the scaffold is mended.
    #[requires(x != nil && leaf != nil)]
    #[requires(detached(leaf))]
    #[requires(leaf.root == x.root)]
    #[requires(leaf != x && leaf != x.root)]
    #[requires(!x.keys.contains(leaf.key) && !x.nodes.contains(leaf))]
    #[requires(broken(tree).is_subset(set![leaf]))]
    #[modifies(x.nodes | set![leaf])]
    #[ensures(x.keys == old(x.keys) | set![leaf.key])]
    #[ensures(x.nodes == old(x.nodes) | set![leaf])]
    #[ensures(x.parent == old(x.parent))]
    #[ensures(lc(leaf, except = [listed]))]
    #[ensures(leaf.nodes == set![leaf])]
    #[ensures(broken(tree).is_subset(set![x.parent, leaf]))]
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
                fix!(leaf, except = [listed, list]);
            } else {
                Self::attach(child, leaf);
            }
            fix!(x, except = [list]);
        }
    }
}

impl Default for SchedulerQueue {
    fn default() -> Self {
        Self::new()
    }
}

impl Drop for SchedulerQueue {
    #[fwyb]
    #[ensures(freed(old(self.nodes)))]
    fn drop(&mut self) {
        unsafe {
            #[invariant(valid(self) && self.nodes.is_subset(old(self.nodes)))]
            #[invariant(freed(old(self.nodes) - self.nodes))]
            while !(*self.scaffold).next.is_null() {
                self.pop();
            }
            drop(Box::from_raw(self.scaffold));
        }
    }
}

/// Takes the oldest request out of both the list and the tree, frees it, and returns its key.
///
/// # Safety
/// `scaffold` heads a well-formed queue that holds a request.
#[fwyb]
#[requires(scaffold != nil && scaffold.parent == nil)]
#[requires(scaffold.next != nil)]
#[requires(scaffold.queue == scaffold.nodes)]
#[requires(live(scaffold.nodes))]
#[modifies(scaffold.nodes)]
#[ensures(result == old(scaffold.next.key) && old(scaffold.keys).contains(result))]
#[ensures(scaffold.keys == old(scaffold.keys) - set![result])]
#[ensures(scaffold.nodes == old(scaffold.nodes - set![scaffold.next]))]
#[ensures(scaffold.queue == scaffold.nodes)]
#[ensures(scaffold.next == old(scaffold.next.next))]
#[ensures(scaffold.next.queue.all(|n| n.next == old(n.next)))]
#[ensures(freed(set![old(scaffold.next)]))]
pub unsafe fn move_request(scaffold: *mut Node) -> i64 {
    unsafe {
        bst_delete_inside((*scaffold).next);
        Box::from_raw(list_remove_first(scaffold)).key
    }
}

/// Unlinks the oldest request from the list alone, and returns it.
///
/// # Safety
/// `scaffold` heads a well-formed list that holds a request.
#[fwyb]
#[requires(scaffold != nil && scaffold.root == scaffold)]
#[requires(scaffold.next != nil)]
#[requires(broken(tree).is_subset(set![scaffold.next]))]
#[modifies(set![scaffold, scaffold.next, scaffold.next.next])]
#[ensures(result == old(scaffold.next))]
#[ensures(result.next == nil && result.prev == nil)]
#[ensures(scaffold.next == old(scaffold.next.next))]
#[ensures(scaffold.next != nil ==> unchanged(scaffold.next, except = [prev]))]
#[ensures(scaffold.queue == old(scaffold.queue) - set![result])]
pub unsafe fn list_remove_first(scaffold: *mut Node) -> *mut Node {
    unsafe {
        let first = (*scaffold).next;
        (*scaffold).next = (*first).next;
        (*first).next = null_mut();
        fix!(first, scaffold, except = [tree]);
        first
    }
}

/// Unlinks `x` from the tree alone. It is broken there until it is freed or attached again.
///
/// # Safety
/// `x` is a node of a well-formed tree, and not the scaffold.
#[fwyb]
#[requires(x != nil && x.parent != nil)]
#[modifies(x.root.nodes)]
#[ensures(old(x.root.keys).contains(x.key) && x.root.keys == old(x.root.keys) - set![x.key])]
#[ensures(x.root.nodes == old(x.root.nodes) - set![x])]
#[ensures(detached(x))]
#[ensures(broken(tree).is_subset(set![x]))]
pub unsafe fn bst_delete_inside(x: *mut Node) {
    ghost! {
        within_root(x);
        let mut p = x.parent;
    }
    unsafe { bst_remove_root(x) };
    // The ancestors still count `x`. Mending one breaks the next, up to the scaffold.
    ghost! {
        #[invariant(broken(tree).is_subset(set![p, x]))]
        #[invariant(p.root == x.root && lc(p, except = [keys, nodes]))]
        #[invariant(p.keys.contains(x.key) && keys_of(p) == p.keys - set![x.key])]
        #[invariant(p.nodes.contains(x) && nodes_of(p) == p.nodes - set![x])]
        #[invariant(unchanged(x.root, except = [left]))]
        #[decreases(x.root.nodes - p.nodes)]
        while p != x.root {
            fix!(p, except = [list]);
            p = p.parent;
        }
    }
    fix!(x.root, except = [list]);
}

/// Unlinks the root `x` of a subtree, and returns the node that takes its place under its parent.
///
/// # Safety
/// As for [`bst_delete_inside`]. The parent's ghost sets are left for the caller to mend.
#[fwyb]
#[requires(x != nil && x.parent != nil)]
#[modifies(x.nodes | set![x.parent])]
#[ensures(result.keys == old(x.keys) - set![x.key])]
#[ensures(result.nodes == old(x.nodes) - set![x])]
#[ensures(detached(x))]
#[ensures(old(x.parent).left ==
    if old(x.parent.left) == x { result } else { old(x.parent.left) })]
#[ensures(old(x.parent).right ==
    if old(x.parent.right) == x { result } else { old(x.parent.right) })]
#[ensures(result != nil ==> result.parent == old(x.parent))]
#[ensures(unchanged(old(x.parent), except = [left, right]))]
#[ensures(broken(tree).is_subset(set![old(x.parent), x]))]
pub unsafe fn bst_remove_root(x: *mut Node) -> *mut Node {
    unsafe {
        let Node { left, right, parent, .. } = *x;
        // The heir is the next larger node of the subtree or, without one, the left child.
        let mut heir = left;
        if !right.is_null() {
            heir = right;
            if !(*right).left.is_null() {
                heir = bst_detach_min(right);
                set_right(heir, right);
            }
            set_left(heir, left);
        }
        if (*parent).left == x {
            set_left(parent, heir);
        } else {
            set_right(parent, heir);
        }
        (*x).left = null_mut();
        (*x).right = null_mut();
        (*x).parent = null_mut();
        fix!(heir, except = [list]);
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
#[ensures(broken(tree).is_subset(set![x.parent, result]))]
unsafe fn bst_detach_min(x: *mut Node) -> *mut Node {
    unsafe {
        let mut min = (*x).left;
        if (*min).left.is_null() {
            set_left(x, (*min).right);
            (*min).right = null_mut();
            (*min).parent = null_mut();
        } else {
            min = bst_detach_min(min);
        }
        fix!(x, except = [list]);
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
            next: null_mut(),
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
