//! The closure captures `*at`, so it keeps the first node when `at` is assigned.

use ids_runtime::prelude::*;

#[intrinsic]
pub struct Node {
    key: i32,
    next: Option<Box<Node>>,
}

#[fwyb]
pub fn keys<'a>(a: &'a Node, b: &'a Node) {
    let (mut at, mut first) = (a, true);
    #[invariant(first || at == b)]
    for key in (0..2).map(|_| at.key) {
        if !first {
            assert!(key == b.key);
        }
        at = b;
        first = false;
    }
}

pub fn demo() {
    keys(&Node { key: 1, next: None }, &Node { key: 2, next: None });
}
