//! An AVL tree on boxes: a local condition and defined fields, with no ghost statement.

use ids_runtime::prelude::*;

type Link = Option<Box<Node>>;

#[intrinsic]
#[lc(stored: self.height == 1 + max(self.left.depth, self.right.depth))]
#[lc(balanced: (self.left.depth - self.right.depth).abs() <= 1)]
struct Node {
    key: i32,
    height: u64,
    left: Link,
    right: Link,
    #[ghost(= 1 + max(self.left.depth, self.right.depth))]
    depth: Int,
    #[ghost(= self.left.keys | set![self.key] | self.right.keys)]
    keys: Set<Int>,
}

#[intrinsic]
#[invariant(counted: self.root.depth <= self.inserts)]
pub struct Avl {
    root: Link,
    inserts: u32,
}

#[fwyb]
#[requires(lc(link))]
#[ensures(result == link.depth)]
fn height(link: &Link) -> u64 {
    link.as_ref().map_or(0, |node| node.height)
}

#[fwyb(inline)]
fn update(node: &mut Node) {
    node.height = 1 + height(&node.left).max(height(&node.right));
}

#[fwyb(inline)]
fn rotate_right(mut node: Box<Node>) -> Box<Node> {
    let mut top = node.left.take().unwrap();
    node.left = top.right.take();
    update(&mut node);
    top.right = Some(node);
    update(&mut top);
    top
}

#[fwyb(inline)]
fn rotate_left(mut node: Box<Node>) -> Box<Node> {
    let mut top = node.right.take().unwrap();
    node.right = top.left.take();
    update(&mut node);
    top.left = Some(node);
    update(&mut top);
    top
}

#[fwyb]
#[requires(lc(node.left) && lc(node.right) && node.depth < 1_000_000_000_001)]
#[requires((node.left.depth - node.right.depth).abs() <= 2)]
#[ensures(lc(result) && result.keys == node.keys)]
#[ensures(result.depth == node.depth || result.depth == node.depth - 1 && (node.left.depth - node.right.depth).abs() == 2)]
fn rebalance(mut node: Box<Node>) -> Box<Node> {
    let (left, right) = (height(&node.left), height(&node.right));
    if left > right + 1 {
        let mut child = node.left.take().unwrap();
        if height(&child.right) > height(&child.left) {
            child = rotate_left(child);
        }
        node.left = Some(child);
        rotate_right(node)
    } else if right > left + 1 {
        let mut child = node.right.take().unwrap();
        if height(&child.left) > height(&child.right) {
            child = rotate_right(child);
        }
        node.right = Some(child);
        rotate_left(node)
    } else {
        update(&mut node);
        node
    }
}

#[fwyb]
#[requires(lc(node.left) && lc(node.right) && node.depth < 1_000_000_000_001)]
#[requires(node.left.depth == node.right.depth + 2)]
#[ensures(lc(result))] //~ IDS03
fn bad_one_rotation_always_suffices(node: Box<Node>) -> Box<Node> {
    height(&node.right);
    rotate_right(node)
}

#[fwyb]
#[requires(lc(link) && link.depth < 1_000_000_000_000)]
#[ensures(lc(result) && result.keys == link.keys | set![key])]
#[ensures(link.depth <= result.depth && result.depth <= link.depth + 1)]
fn insert(link: Link, key: i32) -> Box<Node> {
    let Some(mut node) = link else {
        return Box::new(Node { key, height: 1, left: None, right: None });
    };
    if key < node.key {
        node.left = Some(insert(node.left.take(), key));
    } else if key > node.key {
        node.right = Some(insert(node.right.take(), key));
    }
    rebalance(node)
}

#[fwyb]
impl Avl {
    pub fn new() -> Self {
        Avl { root: None, inserts: 0 }
    }

    #[ensures(result ==> self.root.keys == old(self.root.keys) | set![key])]
    pub fn insert(&mut self, key: i32) -> bool {
        let Some(inserts) = self.inserts.checked_add(1) else { return false };
        self.inserts = inserts;
        self.root = Some(insert(self.root.take(), key));
        true
    }

    pub fn bad_a_child_is_cut_off(&mut self) {
        if let Some(node) = &mut self.root {
            node.left = None;
        }
    }
}
