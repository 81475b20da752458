//! A write on a path that leaves a loop, which must not make `value` unknown at its head.

use ids_runtime::prelude::*;
use std::cmp::Ordering;
use std::ptr::null_mut;

#[intrinsic]
#[lc(smaller: self.left.keys.all(|k| k < self.key))]
#[lc(larger: self.right.keys.all(|k| k > self.key))]
#[lc(acyclic: !(self.left.nodes | self.right.nodes).contains(self))]
#[lc(separate: self.left.nodes.is_disjoint(self.right.nodes))]
struct Node<K, V> {
    key: K,
    #[payload]
    value: V,
    left: *mut Node<K, V>,
    right: *mut Node<K, V>,
    #[ghost(inverse(left, right))]
    parent: Ptr<Node<K, V>>,
    #[ghost(= self.left.keys | set![self.key] | self.right.keys)]
    keys: Set<K>,
    #[ghost(= self.left.nodes | set![self] | self.right.nodes)]
    nodes: Set<Ptr<Node<K, V>>>,
}

#[intrinsic]
#[owns(self.root.nodes)]
#[invariant(root: self.root.parent == nil)]
#[invariant(below: self.root.nodes.all(|a| a.nodes.all(|n| n.nodes.is_subset(a.nodes) && a.keys.contains(n.key) && (n == a || a.nodes.contains(n.parent)))))]
pub struct Map<K, V> {
    root: *mut Node<K, V>,
}

spec! {
    fn maps<K, V>(m: Map<K, V>, key: K, value: Option<V>) -> bool {
        value.is_some() == m.root.nodes.any(|n| n.key == key)
            && m.root.nodes.all(|n| n.key == key ==> value == Some(n.value))
    }
}

#[fwyb]
impl<K: Ord, V> Map<K, V> {
    #[ensures(result.root.nodes.is_empty())]
    pub fn new() -> Self {
        Map { root: null_mut() }
    }
    #[ensures(maps(self, key, result))]
    pub fn get(&self, key: &K) -> Option<&V> {
        let mut cur = self.root;
        #[invariant(cur == nil || self.root.nodes.contains(cur))]
        #[invariant(self.root.nodes.all(|n| n.key == key ==> cur.nodes.contains(n)))]
        while let Some(node) = unsafe { cur.as_ref() } {
            match key.cmp(&node.key) {
                Ordering::Less => cur = node.left,
                Ordering::Greater => cur = node.right,
                Ordering::Equal => return Some(&node.value),
            }
        }
        None
    }
    #[ensures(maps(self, key, Some(value)) && old(maps(self, key, result)))]
    #[ensures(old(self.root.nodes).is_subset(self.root.nodes))]
    #[ensures(self.root.nodes.all(|n| n.key != key ==> old(self.root.nodes).contains(n) && n.value == old(n.value)))]
    #[ensures(old(self.root.nodes).all(|n| n.key == old(n.key)))]
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        let mut parent: *mut Node<K, V> = null_mut();
        let mut cur = self.root;
        #[invariant(if parent == nil { cur == self.root } else { self.root.nodes.contains(parent) && key != parent.key && cur == if key < parent.key { parent.left } else { parent.right } })]
        #[invariant(self.root.nodes.all(|n| n.key == key ==> cur.nodes.contains(n)))]
        #[invariant(self.root.nodes.all(|a| (a.left.nodes.contains(parent) ==> key < a.key) && (a.right.nodes.contains(parent) ==> key > a.key)))]
        while let Some(node) = unsafe { cur.as_mut() } {
            parent = cur;
            match key.cmp(&node.key) {
                Ordering::Less => cur = node.left,
                Ordering::Greater => cur = node.right,
                Ordering::Equal => return Some(std::mem::replace(&mut node.value, value)),
            }
        }
        let link = match unsafe { parent.as_mut() } {
            None => &mut self.root,
            Some(p) if key < p.key => &mut p.left,
            Some(p) => &mut p.right,
        };
        *link = Box::into_raw(Box::new(Node { key, value, left: null_mut(), right: null_mut() }));
        fix!(*link);
        ghost! {
            let new = *link;
            for a in old(self.root.nodes) {
                if a.nodes.contains(parent) { a.nodes |= set![new]; a.keys |= set![key]; }
            }
        }
        None
    }
}

#[fwyb]
pub fn client(m: &mut Map<i64, i64>, k: i64, other: i64) {
    let before = m.get(&other).copied();
    m.insert(k, 7);
    assert_eq!(m.get(&k).copied(), Some(7));
    if other != k {
        assert_eq!(m.get(&other).copied(), before);
    }
}
