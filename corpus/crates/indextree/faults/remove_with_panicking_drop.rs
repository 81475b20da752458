//! If a value's `drop` panics while its node is removed, the id stays current and has no value.

use std::panic::{AssertUnwindSafe, catch_unwind};

use indextree::Arena;

struct Bomb;

impl Drop for Bomb {
    fn drop(&mut self) {
        panic!();
    }
}

fn main() {
    let mut arena = Arena::new();
    let id = arena.new_node(Bomb);
    _ = catch_unwind(AssertUnwindSafe(|| id.remove(&mut arena)));
    arena.get_data(id);
}
