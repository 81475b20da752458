//! A new node joins the list before it joins the map. If its key's `hash` panics in between, the
//! cache is empty by its length and still has a node, which the next `pop_lru` panics on.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};

use lru::LruCache;

thread_local!(static IS_ARMED: Cell<bool> = const { Cell::new(false) });

#[derive(Clone, PartialEq, Eq)]
struct Key;

impl Hash for Key {
    fn hash<H: Hasher>(&self, _: &mut H) {
        assert!(!IS_ARMED.take(), "no hash");
    }
}

/// A value whose making lets the next `hash` panic.
fn value() -> Result<u8, ()> {
    IS_ARMED.set(true);
    Ok(0)
}

fn is_broken_by(insert: fn(&mut LruCache<Key, u8>)) -> bool {
    let mut cache = LruCache::unbounded();
    catch_unwind(AssertUnwindSafe(|| insert(&mut cache))).is_err()
        && cache.is_empty()
        && catch_unwind(AssertUnwindSafe(|| cache.pop_lru())).is_err()
}

fn main() {
    let ways: [fn(&mut LruCache<Key, u8>); 9] = [
        // An empty map does not hash the key that it is asked for.
        |cache| _ = cache.put(Key, value().unwrap()),
        |cache| _ = cache.get_or_push_with_key(Key, |_| value().unwrap()),
        |cache| _ = cache.get_or_push_mut_with_key(Key, |_| value().unwrap()),
        |cache| _ = cache.get_or_push_ref(&Key, || value().unwrap()),
        |cache| _ = cache.get_or_push_mut_ref(&Key, || value().unwrap()),
        |cache| _ = cache.try_get_or_push_with_key(Key, |_| value()),
        |cache| _ = cache.try_get_or_push_mut_with_key(Key, |_| value()),
        |cache| _ = cache.try_get_or_push_ref(&Key, value),
        |cache| _ = cache.try_get_or_push_mut_ref(&Key, value),
    ];
    let broken = ways.into_iter().filter(|insert| is_broken_by(*insert)).count();
    assert!(broken < ways.len(), "each of the nine leaves a node in the list that is not in the map");
}
