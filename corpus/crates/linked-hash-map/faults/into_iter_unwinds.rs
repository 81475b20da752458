//! If the hasher's `drop` panics in `into_iter`, the map is dropped after its guard node was freed.

use std::hash::{BuildHasher, DefaultHasher};
use std::panic::{AssertUnwindSafe, catch_unwind};

struct Bomb(bool);

impl BuildHasher for Bomb {
    type Hasher = DefaultHasher;

    fn build_hasher(&self) -> DefaultHasher {
        DefaultHasher::new()
    }
}

impl Drop for Bomb {
    fn drop(&mut self) {
        assert!(!std::mem::take(&mut self.0), "in a drop");
    }
}

fn main() {
    let mut map = linked_hash_map::LinkedHashMap::with_hasher(Bomb(true));
    map.insert(1_u8, 2_u8);
    let _ = catch_unwind(AssertUnwindSafe(|| map.into_iter()));
}
