//! If a `drop` panics in `clear`, the list still leads to the freed nodes.

use std::panic::{AssertUnwindSafe, catch_unwind};

struct Bomb(bool);

impl Drop for Bomb {
    fn drop(&mut self) {
        assert!(!std::mem::take(&mut self.0), "in a drop");
    }
}

fn main() {
    let mut map = linked_hash_map::LinkedHashMap::new();
    map.insert(1_u8, Bomb(true));
    let _ = catch_unwind(AssertUnwindSafe(|| map.clear()));
    drop(map);
}
