//! If a `clone` panics in `clone_from`, the entries are cut short but the free list is the old one,
//! and the next `insert` reaches an `unreachable!`.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

struct Bomb;

impl Clone for Bomb {
    fn clone(&self) -> Bomb {
        resume_unwind(Box::new(()))
    }
}

fn main() {
    let (mut long, mut short) = (slab::Slab::new(), slab::Slab::new());
    long.insert(Bomb);
    long.insert(Bomb);
    short.insert(Bomb);
    _ = catch_unwind(AssertUnwindSafe(|| long.clone_from(&short)));
    long.insert(Bomb);
}
