//! A search tree on `NonNull`, changed by recursion and by loops, with no ghost statement.

use std::ptr::NonNull;

use ids_runtime::prelude::*;

#[intrinsic]
type Link = Option<NonNull<Node>>;

#[intrinsic]
struct Node {
    key: i32,
    value: u8,
    left: Option<NonNull<Node>>,
    right: Option<NonNull<Node>>,
}

spec! {
    fn entries(x: Ptr<Node>) -> Map<Int, Int> { bst(x).to_map(|n| n.value) }
    fn bst(x: Ptr<Node>) -> Seq<Ptr<Node>> { tree(x, left, right, by = key) }

    /// `now` has a new node for the entry, unless `before` had its key.
    fn has_new_entry(before: Seq<Ptr<Node>>, now: Seq<Ptr<Node>>, key: Int, value: Int) -> bool {
        before.is_subset(now)
            && now.any(|n| n.key == key)
            && (now - before).all(|n| fresh(n) && n.key == key && n.value == value)
    }

    /// The search for `key` goes on at `at`, which is the root or a child of `parent`.
    fn leads(t: &Tree, parent: Ptr<Node>, key: Int, at: Ptr<Node>) -> bool {
        if parent == nil {
            at == t.root
        } else {
            t.nodes.contains(parent)
                && parent.key != key
                && at == (if key < parent.key { parent.left } else { parent.right })
                && (t.nodes - t.nodes.subtree(parent))
                    .all(|n| n.key != key && (n.key < key) == (n.key < parent.key))
        }
    }
}

#[fwyb(inline)]
fn leaf(key: i32, value: u8) -> Link {
    NonNull::new(Box::into_raw(Box::new(Node { key, value, left: None, right: None })))
}

#[fwyb]
#[requires(live(bst(x)))]
#[modifies(bst(x))]
#[ensures(has_new_entry(old(bst(x)), bst(result), key, value))]
unsafe fn insert_below(x: Link, key: i32, value: u8) -> Link {
    unsafe {
        let Some(node) = x else { return leaf(key, value) };
        let node = node.as_ptr();
        if key < (*node).key {
            (*node).left = insert_below((*node).left, key, value);
        } else if key > (*node).key {
            (*node).right = insert_below((*node).right, key, value);
        }
        x
    }
}

#[fwyb]
#[requires(live(bst(x)))]
#[modifies(bst(x))]
#[ensures(has_new_entry(old(bst(x)), bst(result), key, value))]
unsafe fn bad_insert_on_the_wrong_side(x: Link, key: i32, value: u8) -> Link {
    unsafe {
        let Some(node) = x else { return leaf(key, value) };
        let node = node.as_ptr();
        if key < (*node).key {
            (*node).right = insert_below((*node).right, key, value);
        } else if key > (*node).key {
            (*node).right = insert_below((*node).right, key, value);
        }
        x
    }
}

/// Hangs `high` below the last node of `low`.
#[fwyb]
#[requires(live(bst(high)) && bst(low).all(|a| bst(high).all(|b| a.key < b.key)))]
#[modifies(bst(low))]
#[ensures(bst(result).to_set() == old(bst(low) | bst(high)))]
unsafe fn join(low: Link, high: Link) -> Link {
    let Some(node) = low else { return high };
    unsafe { (*node.as_ptr()).right = join((*node.as_ptr()).right, high) };
    low
}

/// Hangs `high` below the last node of `low`.
#[fwyb]
#[requires(live(bst(high)) && bst(low).all(|a| bst(high).all(|b| a.key < b.key)))]
#[modifies(bst(low))]
#[ensures(bst(result).to_set() == old(bst(low) | bst(high)))]
unsafe fn bad_join_shares_a_subtree(low: Link, high: Link) -> Link {
    let Some(node) = low else { return high };
    unsafe { (*node.as_ptr()).right = join((*node.as_ptr()).right, high) };
    unsafe { (*node.as_ptr()).left = (*node.as_ptr()).right };
    low
}

#[fwyb]
#[requires(live(bst(x)))]
#[modifies(bst(x))]
#[ensures(bst(result).to_set() == old(bst(x).filter(|n| n.key != key)))]
#[ensures(freed(old(bst(x)) - bst(result)))]
unsafe fn remove_below(x: Link, key: i32) -> Link {
    unsafe {
        let node = x?.as_ptr();
        if key < (*node).key {
            (*node).left = remove_below((*node).left, key);
        } else if key > (*node).key {
            (*node).right = remove_below((*node).right, key);
        } else {
            let gone = Box::from_raw(node);
            return join(gone.left, gone.right);
        }
        x
    }
}

#[fwyb]
#[requires(live(bst(x)))]
#[modifies(bst(x))]
#[ensures(bst(result).to_set() == old(bst(x).filter(|n| n.key != key)))]
#[ensures(freed(old(bst(x)) - bst(result)))]
unsafe fn bad_remove_keeps_a_dead_link(x: Link, key: i32) -> Link {
    unsafe {
        let node = x?.as_ptr();
        if key < (*node).key {
            remove_below((*node).left, key);
        } else if key > (*node).key {
            (*node).right = remove_below((*node).right, key);
        } else {
            let gone = Box::from_raw(node);
            return join(gone.left, gone.right);
        }
        x
    }
}

#[intrinsic]
#[owns(self.nodes)]
#[invariant(counts: self.len == self.nodes.len())]
pub struct Tree {
    root: Link,
    len: usize,
    #[ghost(= bst(self.root))]
    nodes: Seq<Ptr<Node>>,
    #[ghost(= self.nodes.to_map(|n| n.value))]
    entries: Map<Int, Int>,
}

#[fwyb]
impl Tree {
    /// The node of `key` if there is one, after the node above its place.
    #[ensures(leads(self, result.0, key, result.1) && (result.1 == nil || result.1.key == key))]
    fn find(&self, key: i32) -> (Link, Link) {
        let (mut parent, mut at) = (None, self.root);
        #[invariant(leads(self, parent, key, at))]
        while let Some(node) = at {
            let node = unsafe { node.as_ref() };
            if key == node.key {
                break;
            }
            parent = at;
            at = if key < node.key { node.left } else { node.right };
        }
        (parent, at)
    }

    #[fwyb(inline)]
    fn attach(&mut self, parent: Link, key: i32, child: Link) {
        match parent {
            None => self.root = child,
            Some(it) if key < unsafe { (*it.as_ptr()).key } => unsafe {
                (*it.as_ptr()).left = child
            },
            Some(it) => unsafe { (*it.as_ptr()).right = child },
        }
    }

    #[ensures(has_new_entry(old(self.nodes), self.nodes, key, value))]
    pub fn insert(&mut self, key: i32, value: u8) {
        let (parent, found) = self.find(key);
        if found.is_none() {
            self.attach(parent, key, leaf(key, value));
            self.len += 1;
        }
    }

    #[ensures(has_new_entry(old(self.nodes), self.nodes, key, value))]
    pub fn bad_insert_twice(&mut self, key: i32, value: u8) {
        let (parent, found) = self.find(key);
        if found.is_none() || key == 0 {
            self.attach(parent, key, leaf(key, value));
            self.len += 1;
        }
    }

    /// The next node takes the place of one that has two children.
    #[ensures(self.nodes.to_set() == old(self.nodes.filter(|n| n.key != key)))]
    pub fn remove(&mut self, key: i32) {
        let (parent, Some(found)) = self.find(key) else { return };
        unsafe {
            let node = found.as_ptr();
            let mut heir = (*node).left;
            if let Some(mut next) = (*node).right {
                let mut above = found;
                #[invariant(self.nodes.subtree(node.right).contains(next))]
                #[invariant(if above == found { next == node.right } else { next == above.left })]
                #[invariant(above == found || self.nodes.subtree(node.right).contains(above))]
                #[invariant(self.nodes.all(|n| n.key > key && n.key < next.key
                    ==> self.nodes.subtree(next).contains(n)))]
                while let Some(left) = (*next.as_ptr()).left {
                    above = next;
                    next = left;
                }
                if above != found {
                    (*above.as_ptr()).left = (*next.as_ptr()).right;
                    (*next.as_ptr()).right = (*node).right;
                }
                (*next.as_ptr()).left = heir;
                heir = Some(next);
            }
            self.attach(parent, key, heir);
            drop(Box::from_raw(node));
        }
        self.len -= 1;
    }

    /// The next node takes the place of one that has two children.
    #[ensures(self.nodes.to_set() == old(self.nodes.filter(|n| n.key != key)))]
    pub fn bad_remove_keeps_the_dead_node(&mut self, key: i32) {
        let (parent, Some(found)) = self.find(key) else { return };
        unsafe {
            let node = found.as_ptr();
            let mut heir = (*node).left;
            if let Some(mut next) = (*node).right {
                let mut above = found;
                #[invariant(self.nodes.subtree(node.right).contains(next))]
                #[invariant(if above == found { next == node.right } else { next == above.left })]
                #[invariant(above == found || self.nodes.subtree(node.right).contains(above))]
                #[invariant(self.nodes.all(|n| n.key > key && n.key < next.key
                    ==> self.nodes.subtree(next).contains(n)))]
                while let Some(left) = (*next.as_ptr()).left {
                    above = next;
                    next = left;
                }
                if above != found {
                    (*above.as_ptr()).left = (*next.as_ptr()).right;
                    (*next.as_ptr()).right = (*node).right;
                }
                (*next.as_ptr()).left = Some(found);
                heir = Some(next);
            }
            self.attach(parent, key, heir);
            drop(Box::from_raw(node));
        }
        self.len -= 1;
    }

    #[ensures(result == self.entries.get(key) && result.is_some() == self.nodes.keys().contains(key))]
    pub fn get(&self, key: i32) -> Option<u8> {
        self.find(key).1.map(|node| unsafe { node.as_ref().value })
    }

    #[ensures(self.entries == map![key => value] | old(self.entries))]
    pub fn insert_in_a_loop(&mut self, key: i32, value: u8) {
        self.insert(key, value);
    }

    #[ensures(self.entries == old(self.entries).insert(key, value))]
    pub fn bad_insert_overwrites(&mut self, key: i32, value: u8) {
        self.insert(key, value);
    }

    #[ensures(self.entries == old(self.entries).remove(key))]
    pub fn remove_in_a_loop(&mut self, key: i32) {
        self.remove(key);
    }

    #[ensures(self.entries == old(self.entries))]
    pub fn bad_remove_keeps_the_entry(&mut self, key: i32) {
        self.remove(key);
    }
}

#[fwyb]
#[requires(live(bst(x)))]
#[modifies(bst(x))]
#[ensures(entries(result) == map![key => value] | old(entries(x)).remove(gone))]
unsafe fn replace_by_recursion(x: Link, gone: i32, key: i32, value: u8) -> Link {
    unsafe { insert_below(remove_below(x, gone), key, value) }
}
