//! `next_back` of an `IterMut` stops one item early.

fn main() {
    let mut tree = rbtree::RBTree::new();
    tree.insert(1, 1);
    assert!(tree.iter_mut().next_back().is_some());
}
