//! The list against a `VecDeque` of slots and values.

use std::collections::VecDeque;
use std::iter::successors;

use proptest::collection::vec;
use proptest::prelude::*;

use super::{ArenaList, Slot};
use crate::testing::config;

/// The slots and values in order, after a check of the back links and the free list.
fn walk(list: &ArenaList<usize>) -> Vec<(usize, usize)> {
    let (mut items, mut behind, mut at) = (Vec::new(), None, list.head);
    while let Some(index) = at {
        let Slot::Occupied { value, prev, next } = list.slots[index] else { panic!("vacant") };
        assert_eq!(prev, behind);
        items.push((index, value));
        (behind, at) = (at, next);
    }
    assert_eq!(list.tail, behind);
    let vacant = successors(list.free, |&index| match list.slots[index] {
        Slot::Vacant { next_free } => next_free,
        Slot::Occupied { .. } => panic!("an occupied slot is in the free list"),
    });
    assert_eq!(items.len() + vacant.take(list.slots.len() + 1).count(), list.slots.len());
    items
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn agrees_with_its_model(steps in vec((0..6, 0..10usize), 0..80)) {
        let (mut list, mut model, mut longest) = (ArenaList::default(), VecDeque::new(), 0);
        for (value, (operation, index)) in steps.into_iter().enumerate() {
            let at = model.iter().position(|&(slot, _)| slot == index);
            prop_assert_eq!(list.get(index), at.map(|at| &model[at].1));
            prop_assert_eq!(list.next(index), at.and_then(|at| model.get(at + 1)).map(|it| it.0));
            match operation {
                0 => model.push_front((list.push_front(value), value)),
                1 => model.push_back((list.push_back(value), value)),
                _ => {
                    let removed = at.and_then(|at| model.remove(at)).map(|(_, value)| value);
                    prop_assert_eq!(list.remove(index), removed);
                }
            }
            prop_assert_eq!(&model, &walk(&list));
            prop_assert_eq!((list.len(), list.is_empty()), (model.len(), model.is_empty()));
            prop_assert_eq!(list.front(), model.front().map(|it| it.0));
            longest = model.len().max(longest);
            prop_assert_eq!(list.slots.len(), longest, "a vacant slot was not used again");
        }
    }
}
