//! Safe code lends a node that is not in the heap. `check` panics, and `follow` reads freed memory.
#![allow(unused)]
use ids_runtime::prelude::*;

#[intrinsic]
#[derive(Default)]
#[lc(positive: self.key > 0)]
pub struct Cell {
    key: i32,
}

#[fwyb]
pub fn check(cell: &Cell) {
    assert!(cell.key > 0);
}

#[intrinsic]
#[lc(ring: self.next.key == self.key)]
pub struct Ring {
    key: i32,
    next: *mut Ring,
}

/// Like a `pop` that hands out the unlinked node.
#[fwyb]
pub fn unlinked() -> Box<Ring> {
    let p = Box::into_raw(Box::new(Ring { key: 1, next: std::ptr::null_mut() }));
    unsafe {
        (*p).next = p;
        Box::new(*Box::from_raw(p))
    }
}

#[fwyb]
pub fn follow(node: &Ring) -> i32 {
    unsafe { (*node.next).key }
}

pub fn demo() {
    println!("follow: {}", follow(&unlinked()));
    check(&Cell::default());
}
