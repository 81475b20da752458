//! The sorted list against a sorted `Vec`.

use super::{Node, SortedList};
use crate::testing::config;
use proptest::collection::vec;
use proptest::prelude::*;
use std::collections::BTreeSet;
use std::{iter, ptr};

/// Each node's key and address, so that a moved, lost or copied node shows.
type Cells = Vec<(i64, *const Node)>;

fn cells(head: *mut Node) -> Cells {
    let mut seen = BTreeSet::new();
    iter::successors(unsafe { head.as_ref() }, |node| unsafe { node.next.as_ref() })
        .map(|node| (node.key, ptr::from_ref(node)))
        .inspect(|cell| assert!(seen.insert(cell.1), "the list has a cycle"))
        .collect()
}

fn list_of(keys: &[i64]) -> SortedList {
    let mut list = SortedList::default();
    keys.iter().for_each(|&key| list.insert(key));
    list
}

fn key() -> impl Strategy<Value = i64> {
    prop_oneof![8 => -6..6i64, 1 => Just(i64::MIN), 1 => Just(i64::MAX)]
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn edits_agree_with_the_model(steps in vec((prop::bool::weighted(0.7), key()), 0..40)) {
        let mut list = SortedList::new();
        let mut model = Cells::new();
        for (is_insert, key) in steps {
            prop_assert_eq!(list.contains(key), model.iter().any(|cell| cell.0 == key));
            if is_insert {
                list.insert(key);
                let at = model.partition_point(|cell| cell.0 < key);
                model.insert(at, (key, cells(list.head)[at].1));
            } else {
                list.remove_all(key);
                model.retain(|cell| cell.0 != key);
            }
            prop_assert_eq!(&cells(list.head), &model);
            prop_assert!(list.iter().is_sorted());
        }
    }

    #[test]
    fn merge_keeps_every_node(a in vec(key(), 0..8), b in vec(key(), 0..8)) {
        let (mut a, mut b) = (list_of(&a), list_of(&b));
        let mut model = [cells(a.head), cells(b.head)].concat();
        a.merge(&mut b);
        prop_assert!(a.iter().is_sorted());
        prop_assert!(b.head.is_null());
        let mut merged = cells(a.head);
        merged.sort();
        model.sort();
        prop_assert_eq!(merged, model);
    }

    #[test]
    fn reversal_descends_through_the_same_nodes(keys in vec(key(), 0..12)) {
        let list = list_of(&keys);
        let mut model = cells(list.head);
        model.reverse();
        let reversed = list.reversed();
        prop_assert_eq!(cells(reversed.head), model);
        prop_assert!(reversed.iter().is_sorted_by(|a, b| a >= b));
    }
}
