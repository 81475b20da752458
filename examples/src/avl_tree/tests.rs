//! The AVL tree against `BTreeSet`, with its heights measured after each step.

use super::*;
use crate::testing::config;
use crate::tree_testing::{KEYS, Step, TreeNode, assert_follows, nodes, steps};
use proptest::prelude::*;
use std::collections::BTreeSet;

impl TreeNode for Node<i64> {
    fn key(&self) -> i64 {
        self.key
    }

    fn children(&self) -> [*mut Self; 2] {
        [self.left, self.right]
    }

    fn check(&self) {
        let [left, right] = self.children().map(depth);
        assert_eq!(self.height, 1 + left.max(right));
        assert!(left.abs_diff(right) <= 1);
    }
}

/// The height, found without reading any stored one.
fn depth(x: *mut Node<i64>) -> u8 {
    unsafe { x.as_ref() }.map_or(0, |node| 1 + depth(node.left).max(depth(node.right)))
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn follows_the_model(steps in steps()) {
        let (mut tree, mut model) = (AvlTree::default(), BTreeSet::new());
        for step in steps {
            let (before, height) = (nodes(tree.root), depth(tree.root));
            match step {
                Step::Insert(key) => {
                    tree.insert(key);
                    assert!([height, height + 1].contains(&depth(tree.root)));
                }
                Step::Remove(key) => {
                    tree.remove(key);
                    assert!([height, height.saturating_sub(1)].contains(&depth(tree.root)));
                }
            }
            assert_follows(tree.root, &before, &mut model, step);
            assert_eq!(tree.first(), model.first().copied());
            assert!((0..KEYS).all(|key| tree.contains(key) == model.contains(&key)));
        }
    }
}

#[test]
fn each_rotation_lifts_the_middle_key() {
    for order in [[1, 2, 3], [1, 3, 2], [3, 1, 2], [3, 2, 1]] {
        let mut tree = AvlTree::new();
        order.into_iter().for_each(|key| tree.insert(key));
        assert_eq!(nodes(tree.root)[1], tree.root);
    }
}
