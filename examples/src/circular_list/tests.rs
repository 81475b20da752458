//! The ring against a `VecDeque`.

use super::{CircularList, Node};
use crate::testing::config;
use proptest::collection::vec;
use proptest::prelude::*;
use std::collections::VecDeque;

/// Each node's key and address. The back links are checked, so the walk must reach the scaffold.
fn cells(list: &CircularList) -> VecDeque<(i64, *mut Node)> {
    let mut cells = VecDeque::new();
    let mut cur = list.ring;
    loop {
        let next = unsafe { (*cur).next };
        assert_eq!(unsafe { (*next).prev }, cur);
        if next == list.ring {
            return cells;
        }
        cells.push_back((unsafe { (*next).key }, next));
        cur = next;
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn edits_agree_with_the_model(steps in vec((any::<(bool, bool)>(), -3..3i64), 0..60)) {
        let mut list = CircularList::default();
        let scaffold = list.ring;
        let mut model = VecDeque::new();
        for ((is_push, at_front), key) in steps {
            match (is_push, at_front) {
                (true, true) => {
                    list.push_front(key);
                    model.push_front((key, cells(&list)[0].1));
                }
                (true, false) => {
                    list.push_back(key);
                    model.push_back((key, cells(&list)[model.len()].1));
                }
                (false, true) => {
                    prop_assert_eq!(list.pop_front(), model.pop_front().map(|cell| cell.0));
                }
                (false, false) => {
                    prop_assert_eq!(list.pop_back(), model.pop_back().map(|cell| cell.0));
                }
            }
            prop_assert_eq!(list.ring, scaffold);
            prop_assert_eq!(&cells(&list), &model);
            prop_assert_eq!(list.is_empty(), model.is_empty());
            prop_assert!(list.iter().eq(model.iter().map(|cell| cell.0)));
        }
    }
}
