//! A clone has only black nodes, so nothing rebalances it. Cloning after each insertion gives a list.

use std::cell::Cell;
use std::cmp::Ordering;

thread_local!(static COMPARISONS: Cell<u32> = const { Cell::new(0) });

#[derive(Clone, PartialEq, Eq)]
struct Key(u32);

impl Ord for Key {
    fn cmp(&self, other: &Key) -> Ordering {
        COMPARISONS.set(COMPARISONS.get() + 1);
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for Key {
    fn partial_cmp(&self, other: &Key) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

fn main() {
    let mut tree = rbtree::RBTree::new();
    for key in 0..255 {
        tree.insert(Key(key), ());
        tree = tree.clone();
    }
    COMPARISONS.set(0);
    assert!(tree.contains_key(&Key(254)));
    // A red-black tree of 255 nodes is at most 16 deep.
    assert!(COMPARISONS.get() <= 16, "{} comparisons", COMPARISONS.get());
}
