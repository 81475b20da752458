//! The tree against a `BTreeSet`, with a walk that checks order and parent pointers.

use super::{Node, ScaffoldTree, delete_inside, remove_root};
use crate::testing::config;
use proptest::collection::vec;
use proptest::prelude::*;
use std::collections::BTreeSet;

/// The keys and nodes below `parent`'s child `x`, in order.
fn walk(x: *mut Node, parent: *mut Node) -> Vec<(i64, *mut Node)> {
    let Some(node) = (unsafe { x.as_ref() }) else { return Vec::new() };
    assert_eq!(node.parent, parent);
    [walk(node.left, x), vec![(node.key, x)], walk(node.right, x)].concat()
}

fn entries(tree: &ScaffoldTree) -> Vec<(i64, *mut Node)> {
    let scaffold = unsafe { &*tree.scaffold };
    assert!(scaffold.parent.is_null() && scaffold.right.is_null());
    walk(scaffold.left, tree.scaffold)
}

fn tree_of(keys: &[i64]) -> ScaffoldTree {
    let mut tree = ScaffoldTree::default();
    for &key in keys {
        tree.insert(key);
    }
    tree
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn agrees_with_a_set(steps in vec((0..3, -12..12i64), 0..120)) {
        let (mut tree, mut model) = (ScaffoldTree::new(), BTreeSet::new());
        for (step, key) in steps {
            let mut before = entries(&tree);
            prop_assert_eq!(tree.contains(key), model.contains(&key));
            if step == 0 {
                prop_assert_eq!(tree.remove(key), model.remove(&key));
            } else {
                prop_assert_eq!(tree.insert(key), model.insert(key));
            }
            let mut after = entries(&tree);
            prop_assert!(after.iter().map(|entry| &entry.0).eq(&model));
            prop_assert!(tree.iter().eq(model.iter().copied()));
            prop_assert_eq!(tree.least_from(key), model.range(key..).next().copied());
            before.retain(|entry| entry.0 != key);
            after.retain(|entry| entry.0 != key);
            prop_assert_eq!(before, after, "every other key stays in its node");
        }
    }

    #[test]
    fn a_pointer_is_enough_to_delete(keys in vec(-40..40i64, 1..40), picks in vec(0..99usize, 40)) {
        let tree = tree_of(&keys);
        let mut model = entries(&tree);
        for pick in picks.into_iter().take(model.len()) {
            let (_, node) = model.remove(pick % model.len());
            unsafe { delete_inside(node) };
            prop_assert_eq!(&entries(&tree), &model);
        }
    }

    #[test]
    fn the_heir_takes_the_place_of_the_root(keys in vec(-40..40i64, 1..40), pick in 0..99usize) {
        let tree = tree_of(&keys);
        let x = unsafe { ScaffoldTree::find(tree.scaffold, keys[pick % keys.len()]) };
        let parent = unsafe { (*x).parent };
        let children = || unsafe { [(*parent).left, (*parent).right] };
        let (before, mut below) = (children(), walk(x, parent));
        below.retain(|entry| entry.1 != x);
        let heir = unsafe { remove_root(x) };
        prop_assert_eq!(walk(heir, parent), below);
        prop_assert_eq!(children(), before.map(|child| if child == x { heir } else { child }));
    }
}

#[test]
fn the_scaffold_holds_no_key() {
    let mut tree = tree_of(&[i64::MAX, i64::MIN]);
    assert!(!tree.contains(0) && !tree.remove(0));
    assert!(tree.insert(0) && tree.remove(i64::MAX) && tree.contains(i64::MIN));
}
