//! Rotations under a contract which keeps the sequence, in code whose accessors allow for null.

use ids_runtime::prelude::*;

#[intrinsic]
pub struct Node {
    left: *mut Node,
    right: *mut Node,
}

#[intrinsic]
#[owns(self.nodes)]
pub struct Tree {
    root: *mut Node,
    #[ghost(= tree(self.root, left, right))]
    nodes: Seq<Ptr<Node>>,
}

#[fwyb(inline)]
unsafe fn right_of(node: *mut Node) -> *mut Node {
    if node.is_null() {
        return node;
    }
    unsafe { (*node).right }
}

#[fwyb(inline)]
unsafe fn is_deep(node: *mut Node) -> bool {
    unsafe { !right_of(right_of(right_of(node))).is_null() }
}

#[fwyb]
impl Tree {
    #[fwyb(open)]
    #[requires(self.nodes.contains(self.root) && self.root.right != nil)]
    #[ensures(self.nodes == old(self.nodes) && self.root == old(self.root.right))]
    unsafe fn rotate(&mut self) {
        unsafe {
            let (root, top) = (self.root, (*self.root).right);
            (*root).right = (*top).left;
            (*top).left = root;
            self.root = top;
        }
    }

    /// With a fork at each early return, this would have over 64 paths.
    #[ensures(self.nodes == old(self.nodes))]
    pub fn rotate_thrice(&mut self) {
        unsafe {
            if is_deep(self.root) {
                self.rotate();
            }
            if is_deep(self.root) {
                self.rotate();
            }
            if is_deep(self.root) {
                self.rotate();
            }
        }
    }

    #[requires(self.root != nil && self.root.right != nil)]
    #[ensures(self.nodes.subtree(old(self.root)).len() == self.nodes.len())]
    pub unsafe fn bad_the_subtrees_are_not_shared(&mut self) {
        unsafe { self.rotate() }
    }

    #[fwyb(open)]
    #[requires(valid(self.nodes))]
    #[ensures(keeps ==> self.nodes == old(self.nodes))]
    #[ensures(self.nodes.is_subset(old(self.nodes)))]
    unsafe fn keep_or_forget(&mut self, keeps: bool) {
        if !keeps {
            self.root = std::ptr::null_mut();
        }
    }

    #[ensures(self.nodes.len() == old(self.nodes.len()))]
    pub fn keep(&mut self) {
        unsafe { self.keep_or_forget(true) }
    }

    #[ensures(self.nodes.len() == old(self.nodes.len()))]
    pub fn bad_the_equality_has_a_condition(&mut self, keeps: bool) {
        unsafe { self.keep_or_forget(keeps) }
    }
}
