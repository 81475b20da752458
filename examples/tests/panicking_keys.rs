//! The cache under keys whose `hash` panics. That leaks entries, so this is kept apart from the
//! tests that valgrind checks for leaks.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use ids_examples::lru_cache::LruCache;

thread_local! {
    /// How many more keys can be hashed.
    static FUEL: Cell<usize> = const { Cell::new(usize::MAX) };
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Key(u32);

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match FUEL.get().checked_sub(1) {
            Some(left) => FUEL.set(left),
            None => resume_unwind(Box::new("out of fuel")),
        }
        self.0.hash(state);
    }
}

#[test]
fn the_map_and_the_ring_agree_after_a_panic_at_any_point() {
    for fuel in 0..150 {
        let mut cache = LruCache::new(14);
        FUEL.set(fuel);
        let fill = AssertUnwindSafe(|| (0..100).for_each(|key| _ = cache.put(Key(key), key)));
        assert!(catch_unwind(fill).is_err());
        FUEL.set(usize::MAX);

        let len = cache.len();
        let in_ring = Vec::from_iter(std::iter::from_fn(|| cache.evict()));
        assert_eq!((in_ring.len(), cache.len()), (len, 0));
        assert!(in_ring.iter().all(|(key, value)| key.0 == *value));
    }
}
