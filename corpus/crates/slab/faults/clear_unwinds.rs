//! If a drop panics in `clear`, the entries are gone but the free list is not reset, and the next
//! `insert` reaches an `unreachable!`.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

struct Bomb(bool);

impl Drop for Bomb {
    fn drop(&mut self) {
        if self.0 {
            resume_unwind(Box::new(()));
        }
    }
}

fn main() {
    let mut slab = slab::Slab::new();
    slab.insert(Bomb(true));
    _ = catch_unwind(AssertUnwindSafe(|| slab.clear()));
    slab.insert(Bomb(false));
}
