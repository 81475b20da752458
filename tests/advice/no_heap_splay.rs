//! No small heap shows these failures. What helps is to move `below` from the node to the owner.

use ids_runtime::prelude::*;
use std::ptr::null_mut;

#[intrinsic]
#[lc(left: self.left != nil ==> self.left.parent == self)]
#[lc(right: self.right != nil ==> self.right.parent == self)]
#[lc(parent: self.parent != nil ==> self.parent.left == self || self.parent.right == self)]
#[lc(sorted: self.left.keys.all(|k| k < self.key) && self.right.keys.all(|k| k > self.key))]
#[lc(acyclic: !self.left.nodes.contains(self) && !self.right.nodes.contains(self))]
#[lc(separate: self.left.nodes.is_disjoint(self.right.nodes))]
#[lc(below: self.nodes.all(|n| n.nodes.is_subset(self.nodes) && n.keys.is_subset(self.keys) && (n == self || self.nodes.contains(n.parent))))]
struct Node {
    key: i64,
    left: *mut Node,
    right: *mut Node,
    parent: *mut Node,
    #[ghost(= set![self.key] | self.left.keys | self.right.keys)]
    keys: Set<i64>,
    #[ghost(= set![self] | self.left.nodes | self.right.nodes)]
    nodes: Set<Ptr<Node>>,
}

#[intrinsic]
#[owns(self.root.nodes)]
#[invariant(root: self.root != nil ==> self.root.parent == nil)]
pub struct Tree {
    root: *mut Node,
}

#[fwyb]
impl Tree {
    #[ensures(result.root.keys.is_empty())]
    pub fn new() -> Tree {
        Tree { root: null_mut() }
    }

    #[ensures(self.root.keys == old(self.root.keys) | set![key])]
    #[ensures(result == !old(self.root.keys).contains(key))]
    pub fn insert(&mut self, key: i64) -> bool {
        unsafe {
            let mut parent = null_mut();
            let mut cur = self.root;
            #[invariant(if parent == nil { cur == self.root } else { self.root.nodes.contains(parent) && key != parent.key && cur == if key < parent.key { parent.left } else { parent.right } })]
            #[invariant(self.root.keys.contains(key) == cur.keys.contains(key))]
            #[invariant(self.root.nodes.all(|a| (a.left.nodes.contains(parent) ==> key < a.key) && (a.right.nodes.contains(parent) ==> key > a.key)))]
            while !cur.is_null() {
                if key == (*cur).key {
                    return false;
                }
                parent = cur;
                cur = if key < (*cur).key { (*cur).left } else { (*cur).right };
            }
            let node = Box::into_raw(Box::new(Node { key, left: null_mut(), right: null_mut(), parent }));
            if parent.is_null() {
                self.root = node;
            } else if key < (*parent).key {
                (*parent).left = node;
            } else {
                (*parent).right = node;
            }
            fix!(node);
            ghost! {
                for a in old(self.root.nodes) {
                    if a.nodes.contains(parent) { a.nodes |= set![node]; a.keys |= set![key]; }
                }
            }
            true
        }
    }

    #[requires(self.root.nodes.contains(x))]
    #[ensures(result != nil ==> self.root.nodes.contains(result) && x.key < result.key)]
    #[ensures(self.root.keys.all(|k| k <= x.key || (result != nil && k >= result.key)))]
    unsafe fn successor(&self, mut x: *mut Node) -> *mut Node {
        unsafe {
            if !(*x).right.is_null() {
                x = (*x).right;
                #[invariant(old(x).right.nodes.contains(x))]
                #[invariant(old(x).right.keys.all(|k| k >= x.key || x.left.keys.contains(k)))]
                while !(*x).left.is_null() {
                    x = (*x).left;
                }
                return x;
            }
            let mut p = (*x).parent;
            #[invariant(self.root.nodes.contains(x) && p == x.parent && x.nodes.contains(old(x)))]
            #[invariant(x.keys.all(|k| k <= old(x).key))]
            while !p.is_null() && x == (*p).right {
                x = p;
                p = (*p).parent;
            }
            p
        }
    }

    /// Moves `x` above its parent.
    #[requires(self.root.nodes.contains(x) && x.parent != nil)]
    #[ensures(self.root.nodes == old(self.root.nodes) && self.root.keys == old(self.root.keys))]
    #[ensures(x.parent == old(x.parent.parent) && old(x.parent).parent == x)]
    #[ensures(x.nodes == old(x.parent.nodes))]
    #[ensures(if old(x.parent.left == x) { x.left == old(x.left) } else { x.right == old(x.right) })]
    unsafe fn rotate(&mut self, x: *mut Node) {
        unsafe {
            let p = (*x).parent;
            let g = (*p).parent;
            let b;
            if (*p).left == x {
                b = (*x).right;
                (*p).left = b;
                (*x).right = p;
            } else {
                b = (*x).left;
                (*p).right = b;
                (*x).left = p;
            }
            if !b.is_null() {
                (*b).parent = p;
            }
            (*p).parent = x;
            (*x).parent = g;
            if g.is_null() {
                self.root = x;
            } else if (*g).left == p {
                (*g).left = x;
            } else {
                (*g).right = x;
            }
            fix!(p, x);
        }
    }

    #[requires(self.root.nodes.contains(x))]
    #[ensures(self.root == x && self.root.nodes == old(self.root.nodes) && self.root.keys == old(self.root.keys))]
    unsafe fn splay(&mut self, x: *mut Node) {
        unsafe {
            #[invariant(valid(self) && self.root.nodes == old(self.root.nodes) && self.root.keys == old(self.root.keys))]
            while !(*x).parent.is_null() {
                let p = (*x).parent;
                let g = (*p).parent;
                if !g.is_null() {
                    if ((*g).left == p) == ((*p).left == x) {
                        self.rotate(p);
                    } else {
                        self.rotate(x);
                    }
                }
                self.rotate(x);
            }
        }
    }
}
