//! The search trees against `BTreeSet`.

use super::*;
use crate::testing::config;
use crate::tree_testing::{KEYS, Step, TreeNode, assert_follows, keys, nodes, steps};
use proptest::prelude::*;
use std::collections::BTreeSet;

impl TreeNode for Node<i64> {
    fn key(&self) -> i64 {
        self.key
    }

    fn children(&self) -> [*mut Self; 2] {
        [self.left, self.right]
    }
}

impl TreeNode for RankedNode {
    fn key(&self) -> i64 {
        self.key
    }

    fn children(&self) -> [*mut Self; 2] {
        [self.left, self.right]
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn follows_the_model(steps in steps()) {
        let (mut tree, mut model) = (SearchTree::default(), BTreeSet::new());
        for step in steps {
            let before = nodes(tree.root);
            match step {
                Step::Insert(key) => tree.insert(key),
                Step::Remove(key) => tree.remove(&key),
            }
            assert_follows(tree.root, &before, &mut model, step);
            assert!((0..KEYS).all(|key| tree.contains(&key) == model.contains(&key)));
        }
    }

    #[test]
    fn remove_root_takes_only_the_root(added in prop::collection::vec(0..KEYS, 0..40)) {
        let mut root = added.into_iter().fold(null_mut(), |root, key| unsafe { insert(root, key) });
        while !root.is_null() {
            let mut expected = nodes(root);
            expected.retain(|&node| node != root);
            root = unsafe { remove_root(root) };
            assert_eq!(nodes(root), expected);
        }
    }

    #[test]
    fn rotation_lifts_the_left_child(
        pushed in prop::collection::vec(-2..4i64, 0..30),
        turns in prop::collection::vec(0..KEYS, 0..60),
    ) {
        let (mut tree, mut model) = (RankedTree::default(), Vec::new());
        for gap in pushed {
            let key = model.last().unwrap_or(&0) + gap;
            assert_eq!(tree.push(key), model.is_empty() || gap > 0);
            if model.is_empty() || gap > 0 {
                model.push(key);
            }
        }
        let before = nodes(tree.root);
        for key in turns {
            let x = model.binary_search(&key).ok().map(|at| before[at]);
            let y = x.and_then(|x| unsafe { (*x).left.as_ref() }).map(|y| y.key);
            tree.rotate_at(key);
            assert_eq!(nodes(tree.root), before);
            assert_eq!(keys(tree.root), model);
            if let Some(y) = y {
                let y = before[model.binary_search(&y).unwrap()];
                assert_eq!(Some(unsafe { (*y).right }), x);
            }
        }
    }
}
