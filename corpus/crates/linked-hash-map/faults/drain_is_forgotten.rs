//! What a forgotten `Drain` has not given out stays in the free list, and is never dropped. The crate says so.

fn main() {
    let mut map = linked_hash_map::LinkedHashMap::new();
    map.insert(1_u8, Box::new(2_u8));
    std::mem::forget(map.drain());
    map.shrink_to_fit();
}
