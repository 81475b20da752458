//! `forest(nodes, parent)` on pointers and arenas: roots, ancestors and depths with no ghost code.

use ids_runtime::prelude::*;
use std::ptr::{NonNull, null_mut};

#[intrinsic]
pub struct Element {
    parent: *mut Element,
    next: *mut Element,
}

/// Disjoint sets. A list has all elements, and a root is its own parent.
#[intrinsic]
#[owns(self.root.keys())]
pub struct Sets {
    first: *mut Element,
    #[ghost(= forest(list(self.first, next), parent, root = self))]
    root: Map<Ptr<Element>, Ptr<Element>>,
}

#[fwyb]
impl Sets {
    #[ensures(result.root.is_empty())]
    pub fn new() -> Self {
        Sets { first: null_mut() }
    }

    #[ensures(fresh(result) && result != nil && self.root == old(self.root).insert(result, result))]
    pub fn add(&mut self) -> *mut Element {
        let new = Box::into_raw(Box::new(Element { parent: null_mut(), next: self.first }));
        unsafe { (*new).parent = new };
        self.first = new;
        new
    }

    pub fn bad_root_without_a_parent(&mut self) {
        self.first = Box::into_raw(Box::new(Element { parent: null_mut(), next: self.first }));
    }

    #[requires(self.root.contains_key(x))]
    #[ensures(self.root == old(self.root) && result == self.root[x])]
    pub unsafe fn find(&mut self, x: *mut Element) -> *mut Element {
        unsafe {
            let mut root = x;
            #[invariant(self.root.is_below(x, root))]
            #[decreases(self.root.depth(root))]
            while (*root).parent != root {
                root = (*root).parent;
            }
            let mut at = x;
            #[invariant(self.root == old(self.root) && self.root[at] == root)]
            while at != root {
                at = std::mem::replace(&mut (*at).parent, root);
            }
            root
        }
    }

    #[requires(self.root.contains_key(x))]
    #[ensures(self.root == old(self.root) && result == self.root[x])]
    pub unsafe fn find_by_halving(&mut self, mut x: *mut Element) -> *mut Element {
        unsafe {
            #[invariant(self.root == old(self.root) && self.root[x] == old(self.root[x]))]
            while (*x).parent != x {
                (*x).parent = (*(*x).parent).parent;
                x = (*x).parent;
            }
            x
        }
    }

    #[requires(self.root.contains_key(a) && self.root.contains_key(b))]
    #[ensures(self.root.keys() == old(self.root.keys()))]
    #[ensures(self.root.keys().all(|n| self.root[n] == old({
        if self.root[n] == self.root[b] { self.root[a] } else { self.root[n] }
    })))]
    pub unsafe fn union(&mut self, a: *mut Element, b: *mut Element) {
        unsafe {
            let (a, b) = (self.find(a), self.find(b));
            (*b).parent = a;
        }
    }

    #[requires(self.root.contains_key(a) && self.root.contains_key(b))]
    pub unsafe fn bad_union_without_find(&mut self, a: *mut Element, b: *mut Element) {
        unsafe { (*b).parent = a };
    }

    #[requires(self.root.contains_key(x))]
    #[ensures(result == self.root[x])]
    pub unsafe fn bad_parent_for_root(&self, x: *mut Element) -> *mut Element {
        unsafe { (*(*x).parent).parent }
    }
}

#[fwyb]
pub fn joins_two_of_three() {
    let mut sets = Sets::new();
    let (a, b, c) = (sets.add(), sets.add(), sets.add());
    unsafe {
        sets.union(a, b);
        assert!(sets.find(a) == sets.find(b));
        assert!(sets.find(a) != sets.find(c));
    }
    std::mem::forget(sets);
}

#[intrinsic]
pub struct Widget {
    parent: Option<NonNull<Widget>>,
}

#[fwyb]
#[requires(valid(forest(nodes, parent)) && nodes.contains(child) && nodes.contains(new_parent))]
#[modifies(set![child])]
#[ensures(valid(forest(nodes, parent)))]
#[ensures(result != old(forest(nodes, parent).is_below(new_parent, child)))]
unsafe fn reparent(
    child: NonNull<Widget>,
    new_parent: NonNull<Widget>,
    #[ghost] nodes: Set<Ptr<Widget>>,
) -> bool {
    let mut at = Some(new_parent);
    #[invariant(at == nil || nodes.contains(at))]
    #[invariant({ let f = forest(nodes, parent); f.is_below(at, child) == f.is_below(new_parent, child) })]
    while let Some(node) = at {
        if node == child {
            return false;
        }
        at = unsafe { node.as_ref().parent };
    }
    unsafe { (*child.as_ptr()).parent = Some(new_parent) };
    true
}

#[fwyb]
#[requires(valid(forest(nodes, parent)) && nodes.contains(child))]
#[modifies(set![child])]
#[ensures(valid(forest(nodes, parent)))]
unsafe fn bad_parent_outside(
    child: NonNull<Widget>,
    new_parent: NonNull<Widget>,
    #[ghost] nodes: Set<Ptr<Widget>>,
) {
    if child != new_parent && unsafe { new_parent.as_ref().parent.is_none() } {
        unsafe { (*child.as_ptr()).parent = Some(new_parent) };
    }
}

#[fwyb]
#[requires(valid(forest(nodes, parent)) && nodes.contains(root) && root.parent == nil)]
#[modifies(set![root])]
#[ensures(valid(forest(nodes - set![root], parent)))]
unsafe fn bad_frees_a_parent(root: NonNull<Widget>, #[ghost] nodes: Set<Ptr<Widget>>) {
    drop(unsafe { Box::from_raw(root.as_ptr()) });
}

#[fwyb]
#[requires(valid(forest(nodes, parent)) && nodes.contains(leaf) && nodes.all(|n| n.parent != leaf))]
#[modifies(set![leaf])]
#[ensures(forest(nodes - set![leaf], parent) == old(forest(nodes, parent)).remove(leaf))]
unsafe fn frees_a_leaf(leaf: NonNull<Widget>, #[ghost] nodes: Set<Ptr<Widget>>) {
    drop(unsafe { Box::from_raw(leaf.as_ptr()) });
}

#[fwyb]
#[requires(valid(forest(ours, parent)) && valid(forest(theirs, parent)) && ours.is_disjoint(theirs))]
#[requires(ours.contains(top) && theirs.contains(child))]
#[modifies(set![child])]
#[ensures(forest(ours | theirs, parent)[child] == old(forest(ours, parent)[top]))]
unsafe fn grafts(
    top: NonNull<Widget>,
    child: NonNull<Widget>,
    #[ghost] ours: Set<Ptr<Widget>>,
    #[ghost] theirs: Set<Ptr<Widget>>,
) {
    unsafe { (*child.as_ptr()).parent = Some(top) };
}

#[intrinsic]
pub struct Folder {
    #[link]
    parent: Option<usize>,
}

#[intrinsic]
#[invariant(acyclic: valid(self.trees))]
pub struct Folders {
    #[arena]
    all: Vec<Folder>,
    #[ghost(= forest(self.all, parent))]
    trees: Map<Ptr<Folder>, Ptr<Folder>>,
}

#[fwyb]
impl Folders {
    pub fn new() -> Self {
        Folders { all: Vec::new() }
    }

    #[panics(parent >= self.all.len())]
    #[ensures(self.trees.depth(self.all[result]) == old(self.trees.depth(self.all[parent])) + 1)]
    pub fn add(&mut self, parent: usize) -> usize {
        assert!(parent < self.all.len());
        self.all.push(Folder { parent: Some(parent) });
        self.all.len() - 1
    }

    pub fn add_anywhere(&mut self, parent: usize) {
        let parent = if parent < self.all.len() { Some(parent) } else { None };
        self.all.push(Folder { parent });
    }

    #[panics(parent > self.all.len())]
    pub fn bad_own_parent(&mut self, parent: usize) {
        assert!(parent <= self.all.len());
        self.all.push(Folder { parent: Some(parent) });
    }

    #[panics(node.max(top) >= self.all.len())]
    #[ensures(result == self.trees.is_below(self.all[node], self.all[top]))]
    pub fn is_inside(&self, node: usize, top: usize) -> bool {
        assert!(node.max(top) < self.all.len());
        let mut at = node;
        #[invariant(at < self.all.len())]
        #[invariant(self.trees.is_below(self.all[at], self.all[top])
            == self.trees.is_below(self.all[node], self.all[top]))]
        #[decreases(self.trees.ancestors(self.all[at]))]
        while at != top {
            let Some(up) = self.all[at].parent else { return false };
            at = up;
        }
        true
    }

    #[panics(child.max(new_parent) >= self.all.len())]
    #[ensures(result ==> self.trees.subtree(self.all[child]) == old(self.trees.subtree(self.all[child])))]
    #[ensures(result ==> self.trees.subtree(self.all[child]).is_subset(self.trees.subtree(self.all[new_parent])))]
    pub fn move_under(&mut self, child: usize, new_parent: usize) -> bool {
        if self.is_inside(new_parent, child) {
            return false;
        }
        self.all[child].parent = Some(new_parent);
        true
    }

    #[panics(child.max(new_parent) >= self.all.len())]
    pub fn bad_checks_the_wrong_way(&mut self, child: usize, new_parent: usize) {
        if !self.is_inside(child, new_parent) {
            self.all[child].parent = Some(new_parent);
        }
    }

    #[panics(top >= self.all.len())]
    #[ensures(self.all.all(|n| self.trees[n]
        == old(if self.trees.is_below(n, self.all[top]) { self.all[top] } else { self.trees[n] })))]
    pub fn detach(&mut self, top: usize) {
        self.all[top].parent = None;
    }

    #[panics(top >= self.all.len())]
    #[ensures(self.trees == old(self.trees))]
    pub fn bad_detach_keeps_roots(&mut self, top: usize) {
        self.all[top].parent = None;
    }

    /// There is a cycle between the two writes.
    #[panics(child >= self.all.len())]
    pub fn swap_with_parent(&mut self, child: usize) {
        if let Some(parent) = self.all[child].parent {
            let above = self.all[parent].parent.replace(child);
            self.all[child].parent = above;
        }
    }

    #[ensures(self.all.all(|a| self.all.all(|b| self.trees.is_below(a, b) ==> self.trees[a] == self.trees[b])))]
    #[ensures(self.all.all(|n| self.trees.ancestors(n).all(|a| self.trees.ancestors(n).all(|b| {
        self.trees.is_below(a, b) || self.trees.is_below(b, a)
    }))))]
    pub fn ancestors_form_a_chain(&self) {}

    #[ensures(self.all.all(|a| self.all.all(|b| self.trees[a] == self.trees[b]
        ==> self.trees.is_below(a, b) || self.trees.is_below(b, a))))]
    pub fn bad_trees_are_chains(&self) {}
}

// `valid(shape)` is false of a malformed shape.

#[fwyb]
#[requires(valid(forest(nodes, parent)) || is_excused)]
#[ensures(!is_excused ==> valid(forest(nodes, parent)))]
fn one_case_of_two(is_excused: bool, #[ghost] nodes: Set<Ptr<Widget>>) {}

#[fwyb]
#[requires(valid(forest(nodes, parent)) || is_excused)]
#[ensures(valid(forest(nodes, parent)))]
fn bad_ignores_the_other_case(is_excused: bool, #[ghost] nodes: Set<Ptr<Widget>>) {}

#[fwyb]
#[ensures(!valid(list(first, next)) ==> first != nil)]
unsafe fn empty_list_is_not_malformed(first: *mut Element) {}

#[fwyb]
#[requires(!valid(list(first, next)))]
#[ensures(false)]
unsafe fn bad_no_list_is_malformed(first: *mut Element) {}

#[fwyb]
#[ensures(!valid(list(first, next)))]
unsafe fn bad_every_list_is_malformed(first: *mut Element) {}

#[fwyb]
#[requires(nodes.all(|n| valid(forest(set![n], parent))))]
fn unsupported_forest_for_each_node(#[ghost] nodes: Set<Ptr<Widget>>) {}

// An alias hides the link from the macro.

#[intrinsic]
type Up<T> = Option<NonNull<T>>;

#[intrinsic(node)]
pub struct Scope {
    outer: Up<Scope>,
}

#[fwyb]
#[requires(forest(nodes, outer).depth(scope) > 0)]
unsafe fn outer_scope(scope: NonNull<Scope>, #[ghost] nodes: Set<Ptr<Scope>>) -> NonNull<Scope> {
    unsafe { scope.as_ref().outer.unwrap() }
}
