//! If hashing panics in `pop_front`, the node has left the list but not the table. The next call takes
//! the guard node for an entry, and hashes its key, which was never written.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};

thread_local!(static ARMED: Cell<bool> = const { Cell::new(false) });

#[derive(PartialEq, Eq)]
struct Key(Box<u8>);

impl Hash for Key {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        assert!(!ARMED.take(), "in a hash");
        self.0.hash(hasher);
    }
}

fn main() {
    let mut map = linked_hash_map::LinkedHashMap::new();
    map.insert(Key(Box::new(1)), ());
    ARMED.set(true);
    let _ = catch_unwind(AssertUnwindSafe(|| map.pop_front()));
    map.pop_front();
}
