//! `insert` counts the new node before it compares keys. If that panics, `next_back` runs past the end.

use std::cmp::Ordering;
use std::panic::{AssertUnwindSafe, catch_unwind};

#[derive(PartialEq, Eq)]
struct Key(u8);

impl Ord for Key {
    fn cmp(&self, _: &Key) -> Ordering {
        panic!("in a comparison");
    }
}

impl PartialOrd for Key {
    fn partial_cmp(&self, other: &Key) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

fn main() {
    let mut tree = rbtree::RBTree::new();
    tree.insert(Key(1), ());
    catch_unwind(AssertUnwindSafe(|| tree.insert(Key(2), ()))).unwrap_err();
    assert_eq!(tree.iter().rev().map(|(key, _)| key.0).collect::<Vec<_>>(), [1]);
}
