//! `get2_mut` promises `None` for a key without a value, but panics if the key is past the entries.

fn main() {
    let mut slab = slab::Slab::new();
    let key = slab.insert(1);
    slab.get2_mut(key, 7);
}
