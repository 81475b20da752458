//! `next_back` frees the root, and then climbs through it from its left child.

fn main() {
    let tree: rbtree::RBTree<u8, ()> = [(1, ()), (2, ()), (3, ())].into_iter().collect();
    assert_eq!(tree.into_iter().rev().count(), 3);
}
