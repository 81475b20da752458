//! The cache against a `VecDeque` of pairs, newest first.

use std::collections::VecDeque;
use std::rc::Rc;

use proptest::collection::vec;
use proptest::prelude::*;

use super::LruCache;
use crate::testing::config;

/// The entries, newest first, after a check of the back links and the map.
fn walk<V: Clone>(cache: &LruCache<u8, V>) -> Vec<(u8, V)> {
    let (mut entries, mut behind) = (Vec::new(), cache.sentinel);
    loop {
        let at = unsafe { (*behind).next };
        let entry = unsafe { &*at };
        assert_eq!(entry.prev, behind);
        if at == cache.sentinel {
            assert!(entry.key.is_none() && entry.value.is_none());
            return entries;
        }
        let key = entry.key.unwrap();
        assert_eq!(cache.map[&key], at);
        entries.push((key, entry.value.clone().unwrap()));
        behind = at;
    }
}

fn take<V>(model: &mut VecDeque<(u8, V)>, key: u8) -> Option<V> {
    let at = model.iter().position(|entry| entry.0 == key)?;
    model.remove(at).map(|entry| entry.1)
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn agrees_with_its_model(capacity in 1..6usize, steps in vec((0..8, 0..8u8), 0..80)) {
        // Each value holds a share of this, so the count tells whether all were dropped once.
        let shares = Rc::new(());
        let (mut cache, mut model) = (LruCache::new(capacity), VecDeque::new());
        for (serial, (operation, key)) in steps.into_iter().enumerate() {
            match operation {
                0..4 => {
                    let value = (serial, shares.clone());
                    prop_assert_eq!(cache.put(key, value.clone()), take(&mut model, key));
                    model.push_front((key, value));
                    model.truncate(capacity);
                }
                4 | 5 => {
                    let value = take(&mut model, key);
                    prop_assert_eq!(cache.get(&key), value.as_ref());
                    value.into_iter().for_each(|value| model.push_front((key, value)));
                }
                6 => prop_assert_eq!(cache.remove(&key), take(&mut model, key)),
                _ => prop_assert_eq!(cache.evict(), model.pop_back()),
            }
            prop_assert_eq!(&model, &walk(&cache));
            prop_assert_eq!((cache.len(), cache.is_empty()), (model.len(), model.is_empty()));
        }
        drop((cache, model));
        prop_assert_eq!(Rc::strong_count(&shares), 1);
    }
}

#[test]
#[should_panic(expected = "a cache needs room for an entry")]
fn a_capacity_of_zero_is_refused() {
    LruCache::<u8, u8>::new(0);
}
