//! The treap against a model of keys and priorities.

use super::*;
use crate::testing::config;
use crate::tree_testing::{KEYS, Step, TreeNode, assert_follows, nodes, steps};
use proptest::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

impl TreeNode for Node<i64> {
    fn key(&self) -> i64 {
        self.key
    }

    fn children(&self) -> [*mut Self; 2] {
        [self.left, self.right]
    }

    fn check(&self) {
        for child in self.children() {
            assert!(unsafe { child.as_ref() }.is_none_or(|child| child.priority <= self.priority));
        }
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn follows_the_model(steps in steps(), priorities in prop::collection::vec(0..20u32, 1..50)) {
        let (mut tree, mut model) = (Treap::default(), BTreeSet::new());
        let mut given = BTreeMap::new();
        for (step, &priority) in steps.into_iter().zip(priorities.iter().cycle()) {
            let before = nodes(tree.root);
            match step {
                Step::Insert(key) => {
                    tree.insert(key, priority);
                    given.entry(key).or_insert(priority);
                }
                Step::Remove(key) => {
                    tree.remove(&key);
                    given.remove(&key);
                }
            }
            assert_follows(tree.root, &before, &mut model, step);
            let stored = nodes(tree.root).into_iter().map(|node| unsafe { (*node).priority });
            assert!(stored.eq(given.values().copied()));
            assert!((0..KEYS).all(|key| tree.contains(&key) == model.contains(&key)));
        }
    }

    #[test]
    fn remove_root_takes_only_the_root(added in prop::collection::vec((0..KEYS, 0..20u32), 0..40)) {
        let mut root = null_mut();
        for (key, priority) in added {
            root = unsafe { insert(root, key, priority) };
        }
        while !root.is_null() {
            let mut expected = nodes(root);
            expected.retain(|&node| node != root);
            root = unsafe { remove_root(root) };
            assert_eq!(nodes(root), expected);
        }
    }
}
