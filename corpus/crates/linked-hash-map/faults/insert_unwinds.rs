//! If hashing panics as `insert` puts a new node into the table, that node leaks.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};

thread_local!(static ARMED: Cell<bool> = const { Cell::new(false) });

#[derive(PartialEq, Eq)]
struct Key(u8);

impl Hash for Key {
    fn hash<H: Hasher>(&self, _: &mut H) {
        assert!(!ARMED.take(), "in a hash");
    }
}

fn main() {
    let mut map = linked_hash_map::LinkedHashMap::new();
    // A lookup in an empty table hashes nothing.
    ARMED.set(true);
    let _ = catch_unwind(AssertUnwindSafe(|| map.insert(Key(1), 1)));
}
