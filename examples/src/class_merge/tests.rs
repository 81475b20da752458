//! The merge over classes against sorted `Vec`s.

use super::{Merger, Node};
use crate::testing::config;
use proptest::collection::vec;
use proptest::prelude::*;
use std::collections::BTreeSet;
use std::{iter, ptr};

/// Each node's key and address, so that a moved, lost or copied node shows.
fn cells(head: *mut Node) -> Vec<(i64, *const Node)> {
    let mut seen = BTreeSet::new();
    iter::successors(unsafe { head.as_ref() }, |node| unsafe { node.next.as_ref() })
        .map(|node| (node.key, ptr::from_ref(node)))
        .inspect(|cell| assert!(seen.insert(cell.1), "the list has a cycle"))
        .collect()
}

/// Keys that mostly fall, so that most can be pushed, each with the input that it is meant for.
fn pushes() -> impl Strategy<Value = Vec<(bool, i64)>> {
    vec((any::<bool>(), 0..4i64), 0..12).prop_map(|all| {
        all.into_iter().zip(0..).map(|((side, key), at)| (side, key - at)).collect()
    })
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn merges_agree_with_the_model(rounds in vec((pushes(), any::<bool>()), 0..5)) {
        let mut merger = Merger::default();
        let (mut left, mut right) = (Vec::new(), Vec::new());
        for (pushes, then_merge) in rounds {
            for (is_left, key) in pushes {
                let (pushed, head, model) = if is_left {
                    (merger.try_push_left(key), merger.left, &mut left)
                } else {
                    (merger.try_push_right(key), merger.right, &mut right)
                };
                prop_assert_eq!(pushed, model.iter().all(|&(other, _)| key <= other));
                if pushed {
                    model.insert(0, (key, head.cast_const()));
                }
                prop_assert_eq!(&cells(merger.left), &left);
                prop_assert_eq!(&cells(merger.right), &right);
            }
            if then_merge {
                merger.merge();
                prop_assert!(merger.left.is_null() && merger.right.is_null());
                prop_assert!(merger.merged().is_sorted());
                let mut model: Vec<_> = left.drain(..).chain(right.drain(..)).collect();
                let mut merged = cells(merger.merged);
                model.sort();
                merged.sort();
                prop_assert_eq!(merged, model);
            }
        }
    }
}
