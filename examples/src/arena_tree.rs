//! A forest inside a `Vec`, with parent, sibling and child links, in safe Rust.
//!
//! A node's ghost `lineage` is the node and its ancestors. No node is in its parent's lineage, so
//! a move that could make a node its own ancestor does not verify.
#![forbid(unsafe_code)]

use ids_runtime::prelude::*;

/// Ordered trees, whose nodes are named by their indices.
#[intrinsic]
pub struct Forest<T> {
    #[arena]
    nodes: Vec<Node<T>>,
}

/// A node of a [`Forest`].
#[intrinsic]
#[lc(forward: self.next != nil ==> self.next.prev == self && self.next.parent == self.parent)]
#[lc(backward: self.prev != nil ==> self.prev.next == self)]
#[lc(ordered: self.next != nil ==> self.rank < self.next.rank)]
#[lc(root: self.parent == nil ==> self.prev == nil && self.next == nil)]
#[lc(eldest: self.parent != nil && self.prev == nil ==> self.parent.first_child == self)]
#[lc(youngest: self.parent != nil && self.next == nil ==> self.parent.last_child == self)]
#[lc(first_child: self.first_child != nil ==>
    self.first_child.parent == self && self.first_child.prev == nil)]
#[lc(last_child: self.last_child != nil ==>
    self.last_child.parent == self && self.last_child.next == nil)]
#[lc(childless: (self.first_child == nil) == (self.last_child == nil))]
#[lc(acyclic: !self.parent.lineage.contains(self))]
#[lc(transitive: self.lineage.all(|n| n.lineage.is_subset(self.lineage)))]
pub struct Node<T> {
    /// What the node carries.
    #[payload]
    pub value: T,
    #[link]
    parent: Option<usize>,
    #[link]
    prev: Option<usize>,
    #[link]
    next: Option<usize>,
    #[link]
    first_child: Option<usize>,
    #[link]
    last_child: Option<usize>,
    #[ghost(= set![self] | self.parent.lineage)]
    lineage: Set<Ptr<Node<T>>>,
    /// Rises from each sibling to the next.
    #[ghost]
    rank: Real,
}

spec! {
    /// Whether `id` may move into the subtree of `target`.
    fn may_move<T>(forest: Forest<T>, id: usize, target: usize) -> bool {
        id < forest.nodes.len()
            && target < forest.nodes.len()
            && !forest.nodes[target].lineage.contains(forest.nodes[id])
    }

    /// No node but `moved` has changed its parent or its order, and none its value.
    fn only_moved<T>(forest: Forest<T>, moved: Ptr<Node<T>>) -> bool {
        forest.nodes.len() == old(forest.nodes.len())
            && forest.nodes.all(|n| n.value == old(n.value))
            && forest.nodes.all(|n| n == moved || n.parent == old(n.parent))
            && forest.nodes.all(|n| n == moved || n.rank == old(n.rank))
    }
}

#[fwyb]
impl<T> Forest<T> {
    /// A forest without nodes.
    #[ensures(result.nodes.len() == 0)]
    pub fn new() -> Self {
        Forest { nodes: Vec::new() }
    }

    /// A node, to read its value and follow its links.
    #[ensures(result == if id < self.nodes.len() { self.nodes[id] } else { nil })]
    pub fn get(&self, id: usize) -> Option<&Node<T>> {
        self.nodes.get(id)
    }

    /// Adds a tree of one node.
    #[ensures(result == old(self.nodes.len()) && self.nodes.len() == result + 1)]
    #[ensures(self.nodes[result].value == value)]
    #[ensures(self.nodes[result].parent == nil && self.nodes[result].first_child == nil)]
    #[ensures(self.nodes.all(|n| n.index() < result ==> unchanged(n)))]
    pub fn add(&mut self, value: T) -> usize {
        let id = self.nodes.len();
        let (parent, prev, next, first_child, last_child) = (None, None, None, None, None);
        self.nodes.push(Node { value, parent, prev, next, first_child, last_child });
        id
    }

    /// Whether `id` is `root` or one of its descendants.
    #[ensures(result
        == (id < self.nodes.len() && self.nodes[id].lineage.contains(self.nodes[root])))]
    pub fn is_within(&self, id: usize, root: usize) -> bool {
        if id >= self.nodes.len() {
            return false;
        }
        let mut at = id;
        #[invariant(at < self.nodes.len())]
        #[invariant(self.nodes[at].lineage.contains(self.nodes[root])
            == self.nodes[id].lineage.contains(self.nodes[root]))]
        #[decreases(self.nodes[at].lineage)]
        while at != root {
            let Some(parent) = self.nodes[at].parent else { return false };
            at = parent;
        }
        true
    }

    /// Makes a node the root of a tree of its own, with its descendants. Panics if there is no
    /// such node.
    #[panics(id >= self.nodes.len())]
    #[ensures(self.nodes[id].parent == nil)]
    #[ensures(only_moved(self, self.nodes[id]))]
    pub fn detach(&mut self, id: usize) {
        assert!(id < self.nodes.len(), "there is no such node");
        self.cut(id);
    }

    /// Moves a node and its descendants, so that it is the last child of `parent`. Returns false
    /// and does nothing if either node is missing, or if the node would be its own ancestor.
    #[ensures(result == old(may_move(self, id, parent)))]
    #[ensures(result ==> self.nodes[parent].last_child == self.nodes[id])]
    #[ensures(only_moved(self, if result { self.nodes[id] } else { nil }))]
    pub fn append(&mut self, parent: usize, id: usize) -> bool {
        if parent.max(id) >= self.nodes.len() || self.is_within(parent, id) {
            return false;
        }
        self.cut(id);
        self.graft(id, parent, self.nodes[parent].last_child);
        true
    }

    /// Moves a node and its descendants, so that it is the next sibling of `anchor`. Returns false
    /// and does nothing if either node is missing, or if `anchor` is a root or would move too.
    #[ensures(result == old(may_move(self, id, anchor) && self.nodes[anchor].parent != nil))]
    #[ensures(result ==> self.nodes[anchor].next == self.nodes[id])]
    #[ensures(only_moved(self, if result { self.nodes[id] } else { nil }))]
    pub fn insert_after(&mut self, anchor: usize, id: usize) -> bool {
        if anchor.max(id) >= self.nodes.len() || self.is_within(anchor, id) {
            return false;
        }
        let Some(parent) = self.nodes[anchor].parent else { return false };
        self.cut(id);
        self.graft(id, parent, Some(anchor));
        true
    }

    #[panics(id >= self.nodes.len())]
    #[ensures(self.nodes[id].parent == nil)]
    #[ensures(only_moved(self, self.nodes[id]))]
    #[ensures(self.nodes.all(|n| n.lineage.is_subset(old(n.lineage))))]
    fn cut(&mut self, id: usize) {
        let node = &mut self.nodes[id];
        let Some(parent) = node.parent.take() else { return };
        let (prev, next) = (node.prev.take(), node.next.take());
        match prev {
            Some(prev) => self.nodes[prev].next = next,
            None => self.nodes[parent].first_child = next,
        }
        match next {
            Some(next) => self.nodes[next].prev = prev,
            None => self.nodes[parent].last_child = prev,
        }
        ghost! {
            let subtree = self.nodes.filter(|n| n.lineage.contains(self.nodes[id]));
            for n in subtree {
                n.lineage &= subtree;
            }
        }
    }

    /// Makes the root `id` a child of `parent`, after the child `prev`. Its callers prove that it
    /// does not panic.
    #[panics(!may_move(self, id, parent) || self.nodes[id].parent != nil)]
    #[panics(if prev.is_some() { prev.unwrap() >= self.nodes.len()
            || self.nodes[prev].parent != self.nodes[parent] }
        else { self.nodes[parent].first_child != nil })]
    #[ensures(self.nodes[id].parent == self.nodes[parent])]
    #[ensures(self.nodes[id].prev == self.nodes[prev])]
    #[ensures(self.nodes[id].next == old(if prev.is_some() { self.nodes[prev].next } else { nil }))]
    #[ensures(only_moved(self, self.nodes[id]))]
    fn graft(&mut self, id: usize, parent: usize, prev: Option<usize>) {
        assert!(parent < self.nodes.len() && self.nodes[id].parent.is_none());
        assert!(!self.is_within(parent, id), "a node cannot be its own ancestor");
        match prev {
            Some(prev) => assert!(self.nodes[prev].parent == Some(parent)),
            None => assert!(self.nodes[parent].first_child.is_none()),
        }
        let next = match prev {
            Some(prev) => self.nodes[prev].next.replace(id),
            None => self.nodes[parent].first_child.replace(id),
        };
        match next {
            Some(next) => self.nodes[next].prev = Some(id),
            None => self.nodes[parent].last_child = Some(id),
        }
        let node = &mut self.nodes[id];
        node.parent = Some(parent);
        node.prev = prev;
        node.next = next;
        ghost! {
            let root = self.nodes[id];
            root.rank = if root.next == nil {
                root.prev.rank + 1
            } else {
                (root.prev.rank + root.next.rank) / 2
            };
            for n in self.nodes.filter(|n| n.lineage.contains(root)) {
                n.lineage |= root.parent.lineage;
            }
        }
    }
}

#[fwyb]
impl<T> Default for Forest<T> {
    #[ensures(result.nodes.len() == 0)]
    fn default() -> Self {
        Self::new()
    }
}

/// Code that only reads needs no annotations.
impl<T> Node<T> {
    /// The parent, unless this is a root.
    pub fn parent(&self) -> Option<usize> {
        self.parent
    }

    /// The siblings before and after this node.
    pub fn siblings(&self) -> (Option<usize>, Option<usize>) {
        (self.prev, self.next)
    }

    /// The first and the last child.
    pub fn children(&self) -> (Option<usize>, Option<usize>) {
        (self.first_child, self.last_child)
    }
}

#[cfg(test)]
mod tests;
