//! The deque against `VecDeque`.

use std::collections::VecDeque;
use std::rc::Rc;

use proptest::collection::vec;
use proptest::prelude::*;

use super::Deque;
use crate::testing::config;

/// The values from front to back, after a check of the links both ways.
fn walk<T: Clone>(deque: &Deque<T>) -> Vec<T> {
    let (mut values, mut behind, mut at) = (Vec::new(), None, deque.head);
    while let Some(node) = at {
        let node = unsafe { node.as_ref() };
        assert_eq!(node.prev, behind);
        values.push(node.value.clone());
        (behind, at) = (at, node.next);
    }
    assert_eq!(deque.tail, behind);
    values
}

/// A deque and its model. The values are boxed, so that one that is lost or dropped twice shows.
fn both(len: usize) -> (Deque<Box<usize>>, VecDeque<Box<usize>>) {
    let (mut deque, model) = (Deque::new(), (0..len).map(Box::new).collect::<VecDeque<_>>());
    model.iter().for_each(|value| deque.push_back(value.clone()));
    (deque, model)
}

/// What an iterator gives from these ends, each with the size that it then reports.
fn take<I: DoubleEndedIterator>(mut iter: I, from_back: &[bool]) -> Vec<(Option<I::Item>, Size)> {
    let step = |&back: &bool| (if back { iter.next_back() } else { iter.next() }, iter.size_hint());
    from_back.iter().map(step).collect()
}

type Size = (usize, Option<usize>);

proptest! {
    #![proptest_config(config())]

    #[test]
    fn two_deques_agree_with_their_models(steps in vec((0..16, 0..8usize), 0..80)) {
        // Each value holds a share of this, so the count tells whether all were dropped once.
        let shares = Rc::new(());
        let (mut deque, mut model) = (Deque::new(), VecDeque::new());
        let (mut other, mut other_model) = (Deque::default(), VecDeque::new());
        for (serial, (operation, index)) in steps.into_iter().enumerate() {
            let value = || (serial, shares.clone());
            match operation {
                0..4 => {
                    deque.push_front(value());
                    model.push_front(value());
                }
                4..8 => {
                    deque.push_back(value());
                    model.push_back(value());
                }
                8 => prop_assert_eq!(deque.pop_front(), model.pop_front()),
                9 => prop_assert_eq!(deque.pop_back(), model.pop_back()),
                10 | 11 => prop_assert_eq!(deque.remove(index), model.remove(index)),
                12 => {
                    deque.append(&mut other);
                    model.append(&mut other_model);
                }
                13 | 14 => (deque, model, other, other_model) = (other, other_model, deque, model),
                _ => {
                    deque.clear();
                    model.clear();
                }
            }
            for (deque, model) in [(&deque, &model), (&other, &other_model)] {
                prop_assert_eq!(model, &walk(deque));
                prop_assert_eq!((deque.len(), deque.is_empty()), (model.len(), model.is_empty()));
                prop_assert_eq!(deque.get(index), model.get(index));
            }
        }
        drop((deque, model, other, other_model));
        prop_assert_eq!(Rc::strong_count(&shares), 1);
    }

    #[test]
    fn iterators_agree_from_both_ends(len in 0..8usize, from_back in vec(any::<bool>(), 0..10)) {
        let (mut deque, mut model) = both(len);
        prop_assert_eq!(take(deque.iter(), &from_back), take(model.iter(), &from_back));
        prop_assert!(deque.iter().clone().eq(&model));

        // All items are held at once, and written only afterwards.
        let (ours, theirs) = (take(deque.iter_mut(), &from_back), take(model.iter_mut(), &from_back));
        prop_assert_eq!(&ours, &theirs);
        ours.into_iter().chain(theirs).filter_map(|(item, _)| item).for_each(|item| **item += 100);
        prop_assert_eq!(&model, &walk(&deque));

        prop_assert_eq!(take(deque.into_iter(), &from_back), take(model.into_iter(), &from_back));
    }

    #[test]
    fn a_cursor_agrees_with_an_index(len in 0..8usize, steps in vec(0..4, 0..30)) {
        let (mut deque, mut model) = both(len);
        let (mut cursor, mut index) = (deque.cursor(), 0);
        for step in steps {
            match step {
                0 => {
                    cursor.move_next();
                    index = (index + 1) % (model.len() + 1);
                }
                1 => {
                    cursor.move_prev();
                    index = (index + model.len()) % (model.len() + 1);
                }
                2 => prop_assert_eq!(cursor.remove_current(), model.remove(index)),
                _ => cursor.current().into_iter().chain(model.get_mut(index)).for_each(|it| **it += 1),
            }
            prop_assert_eq!(cursor.index(), index);
            prop_assert_eq!(cursor.current(), model.get_mut(index));
        }
        prop_assert_eq!(&model, &walk(&deque));
    }
}
