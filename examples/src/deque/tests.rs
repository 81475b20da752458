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

proptest! {
    #![proptest_config(config())]

    #[test]
    fn two_deques_agree_with_their_models(steps in vec((0..17, 0..8usize), 0..80)) {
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
                15 => {
                    let (mut seen, mut model_seen) = (Vec::new(), Vec::new());
                    let keep = |seen: &mut Vec<usize>, serial| {
                        seen.push(serial);
                        serial % 8 > index
                    };
                    deque.retain(|value| keep(&mut seen, value.0));
                    model.retain(|value| keep(&mut model_seen, value.0));
                    prop_assert_eq!(seen, model_seen);
                }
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
}
