use ids_runtime::prelude::*;

use std::cell::Cell;
use std::sync::atomic::AtomicUsize;

#[intrinsic]
struct Node {
    next: *mut Node,
    key: Cell<i32>,
    count: Option<AtomicUsize>,
}

fn main() {}
