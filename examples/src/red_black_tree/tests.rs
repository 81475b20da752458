//! The red-black tree against `BTreeSet`, with its colours checked after each step.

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
        assert!(!self.red || !self.children().into_iter().any(is_red_node));
        assert_eq!(black_height(self.left), black_height(self.right));
    }
}

fn is_red_node(x: *mut Node<i64>) -> bool {
    unsafe { x.as_ref() }.is_some_and(|node| node.red)
}

fn black_height(x: *mut Node<i64>) -> usize {
    unsafe { x.as_ref() }.map_or(0, |node| black_height(node.left) + usize::from(!node.red))
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn follows_the_model(steps in steps()) {
        let (mut tree, mut model) = (RedBlackTree::default(), BTreeSet::new());
        for step in steps {
            let before = nodes(tree.root);
            match step {
                Step::Insert(key) => tree.insert(key),
                Step::Remove(key) => tree.remove(key),
            }
            assert_follows(tree.root, &before, &mut model, step);
            assert!(!is_red_node(tree.root));
            assert_eq!(tree.first(), model.first().copied());
            assert!((0..KEYS).all(|key| tree.contains(key) == model.contains(&key)));
        }
    }

    #[test]
    fn delete_reports_a_lost_level(order in Just(Vec::from_iter(0..KEYS)).prop_shuffle()) {
        let mut model = BTreeSet::from_iter(0..KEYS);
        let mut root = (0..KEYS).fold(null_mut(), |root, key| unsafe { insert(root, key) });
        for key in order {
            let (before, height) = (nodes(root), black_height(root));
            let shorter;
            (root, shorter) = unsafe { delete(root, key) };
            assert_follows(root, &before, &mut model, Step::Remove(key));
            assert_eq!(black_height(root) + usize::from(shorter), height);
        }
    }
}
