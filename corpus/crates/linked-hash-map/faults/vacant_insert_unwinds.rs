//! If hashing panics in `VacantEntry::insert`, the node is in the list but not in the table. `pop_front`
//! then unlinks it, but frees the later node with an equal key, which is still linked.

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
    let entry = map.entry(Key(1));
    ARMED.set(true);
    let _ = catch_unwind(AssertUnwindSafe(|| _ = entry.or_insert(1)));
    map.insert(Key(1), 2);
    map.pop_front();
}
