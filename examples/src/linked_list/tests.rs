//! The linked list against a `Vec`.

use super::{LinkedList, Node};
use crate::testing::config;
use proptest::collection::vec;
use proptest::prelude::*;
use std::collections::BTreeSet;
use std::{iter, ptr};

/// Each node's key and address, so that a moved, lost or copied node shows.
type Cells = Vec<(i64, *const Node)>;

#[derive(Clone, Debug)]
enum Step {
    PushFront,
    PushBack,
    Insert(usize),
    RemoveAll,
    Append(Vec<i64>),
    Reverse,
}

fn step() -> impl Strategy<Value = Step> {
    prop_oneof![
        Just(Step::PushFront),
        Just(Step::PushBack),
        (0..12usize).prop_map(Step::Insert),
        Just(Step::RemoveAll),
        vec(-5..5i64, 0..4).prop_map(Step::Append),
        Just(Step::Reverse),
    ]
}

fn cells(list: &LinkedList) -> Cells {
    let mut seen = BTreeSet::new();
    iter::successors(unsafe { list.head.as_ref() }, |node| unsafe { node.next.as_ref() })
        .map(|node| (node.key, ptr::from_ref(node)))
        .inspect(|cell| assert!(seen.insert(cell.1), "the list has a cycle"))
        .collect()
}

fn list_of(keys: &[i64]) -> LinkedList {
    let mut list = LinkedList::default();
    keys.iter().rev().for_each(|&key| list.push_front(key));
    list
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn edits_agree_with_the_model(steps in vec((step(), -5..5i64), 0..40)) {
        let mut list = LinkedList::new();
        let mut model = Cells::new();
        for (step, key) in steps {
            prop_assert_eq!(list.contains(key), model.iter().any(|cell| cell.0 == key));
            match step {
                Step::PushFront => {
                    list.push_front(key);
                    model.insert(0, (key, cells(&list)[0].1));
                }
                Step::PushBack => {
                    list.push_back(key);
                    model.push((key, cells(&list)[model.len()].1));
                }
                Step::Insert(index) => {
                    list.insert(index, key);
                    let at = index.min(model.len());
                    model.insert(at, (key, cells(&list)[at].1));
                }
                Step::RemoveAll => {
                    list.remove_all(key);
                    model.retain(|cell| cell.0 != key);
                }
                Step::Append(keys) => {
                    let mut other = list_of(&keys);
                    model.extend(cells(&other));
                    list.append(&mut other);
                    prop_assert!(other.head.is_null());
                }
                Step::Reverse => {
                    list.reverse();
                    model.reverse();
                }
            }
            prop_assert_eq!(&cells(&list), &model);
        }
    }

    #[test]
    fn a_copy_shares_no_node(keys in vec(any::<i64>(), 0..12)) {
        let list = list_of(&keys);
        let before = cells(&list);
        let copy = list.clone();
        prop_assert_eq!(copy.iter().collect::<Vec<_>>(), keys);
        prop_assert!(cells(&copy).iter().all(|cell| !before.contains(cell)));
        prop_assert_eq!(cells(&list), before);
    }
}
