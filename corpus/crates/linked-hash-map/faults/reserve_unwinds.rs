//! If hashing panics while `reserve` rehashes the table in place, the table loses keys that the list keeps.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};

thread_local!(static ARMED: Cell<bool> = const { Cell::new(false) });

/// All keys collide, so each removal leaves a tombstone in the table.
#[derive(PartialEq, Eq)]
struct Key(u8);

impl Hash for Key {
    fn hash<H: Hasher>(&self, _: &mut H) {
        assert!(!ARMED.take(), "in a hash");
    }
}

fn main() {
    let mut map = linked_hash_map::LinkedHashMap::with_capacity(56);
    map.extend((0..56).map(|key| (Key(key), ())));
    (0..50).for_each(|key| _ = map.remove(&Key(key)));
    ARMED.set(true);
    let _ = catch_unwind(AssertUnwindSafe(|| map.reserve(20)));
    ARMED.set(false);
    assert!(map.keys().all(|key| map.contains_key(key)));
}
