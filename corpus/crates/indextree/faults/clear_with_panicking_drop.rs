//! If a value's `drop` panics in `clear`, the free list outlives its slots.

use std::panic::{AssertUnwindSafe, catch_unwind};

use indextree::Arena;

struct Bomb(bool);

impl Drop for Bomb {
    fn drop(&mut self) {
        assert!(!self.0);
    }
}

fn main() {
    let mut arena = Arena::new();
    arena.new_node(Bomb(true));
    arena.new_node(Bomb(false)).remove(&mut arena);
    _ = catch_unwind(AssertUnwindSafe(|| arena.clear()));
    arena.new_node(Bomb(false));
}
