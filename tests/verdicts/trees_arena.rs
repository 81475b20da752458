//! A search tree with parent links in an arena.

use ids_runtime::prelude::*;

#[intrinsic]
const NIL: usize = usize::MAX;

#[intrinsic]
struct Slot {
    key: i32,
    #[link(nil = NIL)]
    left: usize,
    #[link(nil = NIL)]
    right: usize,
    #[link(nil = NIL)]
    up: usize,
}

#[intrinsic]
#[owns(self.nodes)]
pub struct Tree {
    #[arena]
    slots: Vec<Slot>,
    #[link(nil = NIL)]
    root: usize,
    #[ghost(= tree(self.root, left, right, parent = up, by = key))]
    nodes: Seq<Ptr<Slot>>,
}

spec! {
    fn link(t: &Tree, index: Int) -> Ptr<Slot> { if index == NIL { nil } else { t.slots[index] } }
    fn toward(x: Ptr<Slot>, key: Int) -> Ptr<Slot> { if key < x.key { x.left } else { x.right } }

    /// The search for `key` goes through `x`.
    fn leads(t: &Tree, x: Ptr<Slot>, key: Int) -> bool {
        t.nodes.contains(x)
            && x.key != key
            && (t.nodes - t.nodes.subtree(x)).all(|n| n.key != key && (n.key < key) == (n.key < x.key))
    }
}

#[fwyb]
impl Tree {
    #[ensures(result.nodes.is_empty())]
    pub fn new() -> Tree {
        Tree { slots: Vec::new(), root: NIL }
    }

    #[requires(self.slots.len() < NIL)]
    #[ensures(old(self.nodes).is_subset(self.nodes) && self.nodes.any(|n| n.key == key))]
    fn insert(&mut self, key: i32) {
        let (mut parent, mut at) = (NIL, self.root);
        #[invariant(parent == NIL || leads(self, self.slots[parent], key))]
        #[invariant(link(self, at) == if parent == NIL { self.root } else { toward(self.slots[parent], key) })]
        while at != NIL {
            let slot = &self.slots[at];
            if key == slot.key {
                return;
            }
            parent = at;
            at = if key < slot.key { slot.left } else { slot.right };
        }
        let new = self.slots.len();
        self.slots.push(Slot { key, left: NIL, right: NIL, up: parent });
        if parent == NIL {
            self.root = new;
        } else if key < self.slots[parent].key {
            self.slots[parent].left = new;
        } else {
            self.slots[parent].right = new;
        }
    }

    #[requires(self.slots.len() < NIL)]
    #[ensures(old(self.nodes).is_subset(self.nodes) && self.nodes.any(|n| n.key == key))]
    fn bad_insert_an_orphan(&mut self, key: i32) {
        let (mut parent, mut at) = (NIL, self.root);
        #[invariant(parent == NIL || leads(self, self.slots[parent], key))]
        #[invariant(link(self, at) == if parent == NIL { self.root } else { toward(self.slots[parent], key) })]
        while at != NIL {
            let slot = &self.slots[at];
            if key == slot.key {
                return;
            }
            parent = at;
            at = if key < slot.key { slot.left } else { slot.right };
        }
        let new = self.slots.len();
        self.slots.push(Slot { key, left: NIL, right: NIL, up: NIL });
        if parent == NIL {
            self.root = new;
        } else if key < self.slots[parent].key {
            self.slots[parent].left = new;
        } else {
            self.slots[parent].right = new;
        }
    }

    #[ensures(self.nodes == old(self.nodes))]
    pub fn lift_left_child(&mut self) {
        let top = self.root;
        if top == NIL || self.slots[top].left == NIL {
            return;
        }
        let child = self.slots[top].left;
        let middle = self.slots[child].right;
        self.slots[top].left = middle;
        if middle != NIL {
            self.slots[middle].up = top;
        }
        self.slots[child].right = top;
        self.slots[top].up = child;
        self.slots[child].up = NIL;
        self.root = child;
    }

    #[ensures(self.nodes == old(self.nodes))]
    pub fn bad_lift_makes_a_cycle(&mut self) {
        let top = self.root;
        if top == NIL || self.slots[top].left == NIL {
            return;
        }
        let child = self.slots[top].left;
        let middle = self.slots[child].right;

        if middle != NIL {
            self.slots[middle].up = top;
        }
        self.slots[child].right = top;
        self.slots[top].up = child;
        self.slots[child].up = NIL;
        self.root = child;
    }
}
