//! A splay tree with parent pointers, all in loops.

use std::ptr::null_mut;

use ids_runtime::prelude::*;

#[intrinsic]
struct Node {
    key: i64,
    left: *mut Node,
    right: *mut Node,
    parent: *mut Node,
}

#[intrinsic]
#[owns(self.nodes)]
pub struct Tree {
    root: *mut Node,
    #[ghost(= tree(self.root, left, right, parent = parent, by = key))] nodes: Seq<Ptr<Node>>,
}

// `key` falls into the subtree at `x`: each other node is on the same side of both.
spec! { fn spans(t: &Tree, x: Ptr<Node>, key: Int) -> bool {
    t.nodes.contains(x) && (t.nodes - t.nodes.subtree(x)).all(|n| (n.key > key) == (n.key > x.key))
} }

// The search for `key` comes to `x`, and unless it is there, goes on to `next`.
spec! { fn visits(t: &Tree, x: Ptr<Node>, key: Int, next: Ptr<Node>) -> bool {
    spans(t, x, key) && t.nodes.all(|n| n.key == key ==> t.nodes.subtree(x).contains(n))
        && (x.key == key || next == if key < x.key { x.left } else { x.right })
} }

#[fwyb]
impl Tree {
    #[ensures(result.nodes.is_empty())]
    pub fn new() -> Tree {
        Tree { root: null_mut() }
    }

    #[ensures(self.nodes == old(self.nodes) && result == self.nodes.any(|n| n.key == key))]
    pub fn contains(&mut self, key: i64) -> bool {
        let near = self.nearest(key);
        if near.is_null() {
            return false;
        }
        unsafe {
            self.splay(near);
            (*self.root).key == key
        }
    }

    #[ensures(result == old(self.nodes).all(|n| n.key != key) && old(self.nodes).is_subset(self.nodes))]
    #[ensures(self.nodes.any(|n| n.key == key) && (self.nodes - old(self.nodes)).all(|n| n.key == key))]
    pub fn insert(&mut self, key: i64) -> bool {
        let parent = self.nearest(key);
        unsafe {
            if !parent.is_null() && (*parent).key == key {
                return false;
            }
            let node = Node { key, left: null_mut(), right: null_mut(), parent };
            let node = Box::into_raw(Box::new(node));
            if parent.is_null() {
                self.root = node;
            } else if key < (*parent).key {
                (*parent).left = node;
            } else {
                (*parent).right = node;
            }
            self.splay(node);
        }
        true
    }

    /// The least key above `key`.
    #[ensures(result.is_some() ==> self.nodes.any(|n| n.key > key && result == Some(n.key)))]
    #[ensures(self.nodes.all(|n| n.key > key ==> result.is_some() && result.unwrap() <= n.key))]
    pub fn after(&self, key: i64) -> Option<i64> {
        let mut x = self.nearest(key);
        unsafe {
            if x.as_ref()?.key > key {
                return Some((*x).key);
            }
            if !(*x).right.is_null() {
                x = (*x).right;
                #[invariant(spans(self, x, key) && self.nodes.subtree(x).all(|n| n.key > key))]
                while !(*x).left.is_null() {
                    x = (*x).left;
                }
                return Some((*x).key);
            }
            #[invariant(spans(self, x, key) && self.nodes.subtree(x).all(|n| n.key <= key))]
            while (*x).parent.as_ref()?.right == x {
                x = (*x).parent;
            }
            Some((*(*x).parent).key)
        }
    }

    /// The node of `key`, or else the one that would be its parent.
    #[ensures(if result == nil { self.root == nil } else { visits(self, result, key, nil) })]
    fn nearest(&self, key: i64) -> *mut Node {
        let (mut near, mut at) = (null_mut(), self.root);
        #[invariant(if near == nil { at == self.root } else { visits(self, near, key, at) })]
        #[invariant(near == nil || near.key != key)]
        while let Some(node) = unsafe { at.as_ref() } {
            near = at;
            if key == node.key {
                break;
            }
            at = if key < node.key { node.left } else { node.right };
        }
        near
    }

    /// Lifts `x` above its parent.
    #[requires(self.nodes.contains(x) && x != self.root)]
    #[ensures(self.nodes == old(self.nodes))]
    #[ensures(self.root == old(if x.parent == self.root { x } else { self.root }))]
    unsafe fn rotate(&mut self, x: *mut Node) {
        unsafe {
            let parent = (*x).parent;
            let above = (*parent).parent;
            let middle;
            if (*parent).left == x {
                middle = (*x).right;
                (*parent).left = middle;
                (*x).right = parent;
            } else {
                middle = (*x).left;
                (*parent).right = middle;
                (*x).left = parent;
            }
            if !middle.is_null() {
                (*middle).parent = parent;
            }
            (*parent).parent = x;
            (*x).parent = above;
            if above.is_null() {
                self.root = x;
            } else if (*above).left == parent {
                (*above).left = x;
            } else {
                (*above).right = x;
            }
        }
    }

    #[requires(self.nodes.contains(x))]
    #[ensures(self.nodes == old(self.nodes) && self.root == x)]
    unsafe fn splay(&mut self, x: *mut Node) {
        unsafe {
            #[invariant(self.nodes == old(self.nodes))]
            while !(*x).parent.is_null() {
                let parent = (*x).parent;
                let above = (*parent).parent;
                if !above.is_null() {
                    let in_line = ((*above).left == parent) == ((*parent).left == x);
                    self.rotate(if in_line { parent } else { x });
                }
                self.rotate(x);
            }
        }
    }
}

#[fwyb]
impl Drop for Tree {
    fn drop(&mut self) {
        while !self.root.is_null() {
            unsafe {
                if (*self.root).left.is_null() {
                    self.root = Box::from_raw(self.root).right;
                    if !self.root.is_null() {
                        (*self.root).parent = null_mut();
                    }
                } else {
                    self.rotate((*self.root).left);
                }
            }
        }
    }
}

// Clients

#[fwyb]
pub fn starts_empty(key: i64) {
    assert!(!Tree::new().contains(key));
}

#[fwyb]
pub fn insert_adds_one_key(tree: &mut Tree, key: i64, other: i64) {
    let (here, there) = (tree.contains(key), tree.contains(other));
    assert_eq!(tree.insert(key), !here);
    assert_eq!(tree.contains(other), there || other == key);
}

#[fwyb]
pub fn after_skips_nothing(tree: &mut Tree, key: i64, other: i64) {
    let next = tree.after(key);
    assert!(next.is_none_or(|next| next > key));
    if let Some(next) = next {
        assert!(tree.contains(next));
    }
    if other > key && tree.contains(other) {
        assert!(next.unwrap() <= other);
    }
}
