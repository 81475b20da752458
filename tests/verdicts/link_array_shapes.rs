//! Shapes whose links are elements of an array or a tuple.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;

#[intrinsic]
const LEFT: usize = 0;

#[intrinsic]
pub struct Fork {
    child: [*mut Fork; 2],
}

#[fwyb]
#[requires(top != nil && side < 2 && tree(top, child[LEFT], child[1]).contains(top))]
#[ensures(result == nil || tree(top, child[LEFT], child[1]).contains(result))]
unsafe fn descends(top: *mut Fork, side: usize) -> *mut Fork {
    unsafe { (*top).child[side] }
}

#[fwyb]
#[requires(top != nil && side < 2 && list(top, child[0]).contains(top))]
#[ensures(result == nil || list(top, child[0]).contains(result))]
unsafe fn bad_leaves_the_list(top: *mut Fork, side: usize) -> *mut Fork {
    unsafe { (*top).child[side] }
}

#[fwyb]
#[requires(list(top, child[side]).contains(top))] //~ IDS20 "must be constant"
unsafe fn bad_variable_link(top: *mut Fork, side: usize) {}

#[fwyb]
#[requires(list(top, child[2]).contains(top))] //~ IDS20
unsafe fn bad_missing_link(top: *mut Fork) {}

#[intrinsic]
pub struct Cell {
    links: (*mut Cell, *mut Cell),
}

#[fwyb]
#[requires(first != nil && list(first, links.1, back = links.0).len() > 1)]
#[ensures(result == first)]
unsafe fn goes_there_and_back(first: *mut Cell) -> *mut Cell {
    unsafe { (*(*first).links.1).links.0 }
}
