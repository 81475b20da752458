//! If a `drop` panics in `clear`, the tree has no root but keeps its length. `next_back` trusts that.

use std::panic::{AssertUnwindSafe, catch_unwind};

struct Bomb;

impl Drop for Bomb {
    fn drop(&mut self) {
        panic!("in a drop");
    }
}

fn main() {
    let mut tree = rbtree::RBTree::new();
    tree.insert(1_u8, Bomb);
    catch_unwind(AssertUnwindSafe(|| tree.clear())).unwrap_err();
    assert_eq!(tree.iter().next_back().map(|(key, _)| *key), None);
}
