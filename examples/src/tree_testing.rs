//! What the tests of the search trees share: random steps, and a walk that trusts no ghost field.

use proptest::prelude::*;
use std::collections::BTreeSet;

/// A node of a binary search tree.
pub trait TreeNode: Sized {
    fn key(&self) -> i64;
    fn children(&self) -> [*mut Self; 2];

    /// Asserts what this kind of tree asks of each node, besides the order.
    fn check(&self) {}
}

/// A change to a set.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    Insert(i64),
    Remove(i64),
}

/// One more than the greatest key in a step. Few keys make repeats and hits common.
pub const KEYS: i64 = 48;

/// Steps that grow a tree on the whole.
pub fn steps() -> impl Strategy<Value = Vec<Step>> {
    let step =
        prop_oneof![3 => (0..KEYS).prop_map(Step::Insert), 2 => (0..KEYS).prop_map(Step::Remove)];
    prop::collection::vec(step, 0..80)
}

/// The nodes of a tree in order, after checking each of them and that the keys strictly ascend.
pub fn nodes<N: TreeNode>(root: *mut N) -> Vec<*mut N> {
    let mut found = Vec::new();
    walk(root, &mut found);
    assert!(found.is_sorted_by(|&a, &b| key(a) < key(b)));
    found
}

/// The keys of a tree in order.
pub fn keys<N: TreeNode>(root: *mut N) -> Vec<i64> {
    nodes(root).into_iter().map(key).collect()
}

/// Applies `step` to `model`, and asserts that the tree, whose nodes were `before`, followed it:
/// the same keys, and no node gained or lost but the one that the step calls for.
pub fn assert_follows<N: TreeNode>(
    root: *mut N,
    before: &[*mut N],
    model: &mut BTreeSet<i64>,
    step: Step,
) {
    let after = nodes(root);
    let (fewer, more) = match step {
        Step::Insert(key) => {
            model.insert(key);
            (before, &after[..])
        }
        Step::Remove(key) => {
            model.remove(&key);
            (&after[..], before)
        }
    };
    // Nodes keep their order, so the shorter list is a subsequence of the longer.
    let mut rest = more.iter();
    assert!(fewer.iter().all(|each| rest.any(|other| other == each)));
    assert!(after.iter().map(|&each| key(each)).eq(model.iter().copied()));
}

fn walk<N: TreeNode>(x: *mut N, found: &mut Vec<*mut N>) {
    let Some(node) = (unsafe { x.as_ref() }) else { return };
    node.check();
    let [left, right] = node.children();
    walk(left, found);
    found.push(x);
    walk(right, found);
}

fn key<N: TreeNode>(node: *mut N) -> i64 {
    unsafe { (*node).key() }
}
