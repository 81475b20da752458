//! `IntoIter` moves each key and value out of its node, and never frees the node.

fn main() {
    for _ in 0..10 {
        let mut tree = rbtree::RBTree::new();
        tree.insert(1, 1);
        drop(tree.into_iter());
    }
}
