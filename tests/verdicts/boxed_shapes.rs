//! `list` and `tree` on boxes, with cursors in loops and with recursion.

use ids_runtime::prelude::*;

type Link = Option<Box<Node>>;

#[intrinsic]
struct Node {
    key: i32,
    next: Link,
}

#[intrinsic]
#[owns(self.nodes)]
#[invariant(counted: self.len == self.nodes.len())]
pub struct Sorted {
    head: Link,
    len: usize,
    #[ghost(= list(self.head, next, by = key))]
    nodes: Seq<Ptr<Node>>,
}

#[fwyb]
impl Sorted {
    #[ensures(self.nodes.keys() == old(self.nodes.keys()) | set![key])]
    pub fn insert(&mut self, key: i32) {
        let mut link = &mut self.head;
        #[invariant(before(link).all(|n| n.key < key))]
        while link.as_ref().is_some_and(|node| node.key < key) {
            link = &mut link.as_mut().unwrap().next;
        }
        if link.as_ref().is_none_or(|node| node.key != key) {
            *link = Some(Box::new(Node { key, next: link.take() }));
            self.len += 1;
        }
    }

    pub fn bad_inserts_a_key_twice(&mut self, key: i32) {
        let mut link = &mut self.head;
        #[invariant(before(link).all(|n| n.key < key))]
        while link.as_ref().is_some_and(|node| node.key < key) {
            link = &mut link.as_mut().unwrap().next;
        }
        *link = Some(Box::new(Node { key, next: link.take() }));
        self.len += 1;
    }

    #[ensures(self.nodes.keys() == old(self.nodes.keys()) - set![key])]
    pub fn remove(&mut self, key: i32) {
        let mut link = &mut self.head;
        #[invariant(before(link).all(|n| n.key < key))]
        while link.as_ref().is_some_and(|node| node.key < key) {
            link = &mut link.as_mut().unwrap().next;
        }
        if link.as_ref().is_some_and(|node| node.key == key) {
            *link = link.take().unwrap().next;
            self.len -= 1;
        }
    }

    pub fn bad_cuts_off_the_rest(&mut self, key: i32) {
        let mut link = &mut self.head;
        while link.as_ref().is_some_and(|node| node.key != key) {
            link = &mut link.as_mut().unwrap().next;
        }
        if link.take().is_some() {
            self.len -= 1;
        }
    }

    /// The context of `link` holds the first node, which `key` changes while `link` lives.
    pub fn bad_writes_beside_a_cursor(&mut self) {
        let Some(first) = &mut self.head else { return };
        let (key, mut link) = (&mut first.key, &mut first.next);
        while let Some(node) = link {
            link = &mut node.next;
        }
        *key = i32::MAX;
        *link = None;
    }
}

/// `link` is not used again, so nothing may be assumed of where it leads.
#[fwyb]
#[ensures(false)]
fn bad_a_dead_cursor_is_still_there(head: &mut Link, rounds: u8) {
    let mut link = &mut *head;
    if let Some(node) = link {
        link = &mut node.next;
        *link = None;
    }
    *head = None;
    for _ in 0..rounds {}
}

#[intrinsic]
pub enum List<T> {
    Nil,
    Cons(T, Box<List<T>>),
}

spec! { fn items<T>(list: &List<T>) -> Seq<T> { list(list, 1).map(|n| n.0) } }

#[fwyb]
impl<T> List<T> {
    #[ensures(items(self) == old(items(self)).push(value))]
    pub fn push_back(&mut self, value: T) {
        let mut at = self;
        while let List::Cons(_, rest) = at {
            at = rest;
        }
        *at = List::Cons(value, Box::new(List::Nil));
    }

    #[ensures(items(self) == old(items(self)).push(value))]
    pub fn bad_push_back_at_the_front(&mut self, value: T) {
        let rest = std::mem::replace(self, List::Nil);
        *self = List::Cons(value, Box::new(rest));
    }

    #[ensures(result == items(self).len())]
    #[decreases(items(self).len())]
    pub fn len(&self) -> usize {
        match self {
            List::Nil => 0,
            List::Cons(_, rest) => 1 + rest.len(),
        }
    }
}

type Tree = Option<Box<Branch>>;

#[intrinsic]
struct Branch {
    key: i32,
    left: Tree,
    right: Tree,
}

spec! { fn keys(root: Tree) -> Set<Int> { tree(root, left, right, by = key).keys() } }

#[fwyb]
#[requires(valid(tree(root, left, right, by = key)))]
#[ensures(keys(result) == keys(root) | set![key])]
fn inserted(root: Tree, key: i32) -> Tree {
    let Some(mut node) = root else { return Some(Box::new(Branch { key, left: None, right: None })) };
    if key < node.key {
        node.left = inserted(node.left, key);
    } else if key > node.key {
        node.right = inserted(node.right, key);
    }
    Some(node)
}

#[fwyb]
#[requires(valid(tree(root, left, right, by = key)))]
#[ensures(keys(result) == keys(root))]
fn bad_a_mirror_keeps_the_order(root: Tree) -> Tree {
    let mut node = root?;
    std::mem::swap(&mut node.left, &mut node.right);
    Some(node)
}

#[fwyb]
#[requires(valid(tree(root, left, right, heap = key)))]
#[ensures(result.is_some() ==> tree(root, left, right).all(|n| result.unwrap() <= n.key))]
fn least(root: &Tree) -> Option<i32> {
    root.as_ref().map(|node| node.key)
}

#[fwyb]
#[requires(valid(tree(root, left, right, heap = key)))]
#[ensures(valid(tree(root, left, right, heap = key)))]
fn bad_any_key_is_the_least(root: &mut Tree, key: i32) {
    *root = Some(Box::new(Branch { key, left: root.take(), right: None }));
}

#[fwyb]
#[ensures(ring(head, next).len() >= 0)]
fn bad_a_ring_of_boxes(head: &Link) {}
