//! The list with least and greatest key against a sorted `Vec`.

use super::{MinMaxList, Node, find_last};
use crate::testing::config;
use proptest::collection::vec;
use proptest::prelude::*;
use std::collections::BTreeSet;
use std::{iter, ptr};

/// Each node's key and address, so that a moved, lost or copied node shows.
fn cells(list: &MinMaxList) -> Vec<(i64, *const Node)> {
    let mut seen = BTreeSet::new();
    iter::successors(unsafe { list.head.as_ref() }, |node| unsafe { node.next.as_ref() })
        .map(|node| (node.key, ptr::from_ref(node)))
        .inspect(|cell| assert!(seen.insert(cell.1), "the list has a cycle"))
        .collect()
}

fn list_of(mut keys: Vec<i64>) -> MinMaxList {
    keys.sort();
    let mut list = MinMaxList::default();
    assert!(keys.iter().rev().all(|&key| list.try_push_front(key)));
    list
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn only_a_least_key_goes_in_front(keys in vec(-9..9i64, 0..20)) {
        let mut list = MinMaxList::new();
        let mut model = Vec::new();
        for key in keys {
            let fits = model.iter().all(|&other| key <= other);
            prop_assert_eq!(list.try_push_front(key), fits);
            if fits {
                model.insert(0, key);
            }
            prop_assert_eq!(&list.iter().collect::<Vec<_>>(), &model);
        }
    }

    #[test]
    fn the_ends_hold_the_least_and_the_greatest_key(keys in vec(any::<i64>(), 0..8)) {
        let list = list_of(keys.clone());
        prop_assert_eq!(list.first(), keys.iter().copied().min());
        prop_assert_eq!(list.last(), keys.iter().copied().max());
        if let Some(&(_, last)) = cells(&list).last() {
            prop_assert_eq!(unsafe { find_last(list.head) }.cast_const(), last);
        }
    }

    #[test]
    fn lists_join_only_in_order(a in vec(0..6i64, 0..5), b in vec(3..9i64, 0..5)) {
        let fits = a.iter().all(|x| b.iter().all(|y| x <= y));
        let (mut a, mut b) = (list_of(a), list_of(b));
        let (mut front, mut back) = (cells(&a), cells(&b));
        prop_assert_eq!(a.try_append(&mut b), fits);
        if fits {
            front.append(&mut back);
        }
        prop_assert_eq!((cells(&a), cells(&b)), (front, back));
        prop_assert!(a.iter().is_sorted());
    }
}
