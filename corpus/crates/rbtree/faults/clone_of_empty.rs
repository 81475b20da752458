//! `clone` follows the root of an empty tree, which is null.

fn main() {
    let empty = rbtree::RBTree::<u8, u8>::new();
    assert!(empty.clone().is_empty());
}
