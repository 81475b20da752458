//! `except = [..]` in a specification lists names, and is no assignment.

use ids_runtime::prelude::*;

#[intrinsic]
#[lc(ordered: self.low <= self.high)]
pub struct Range {
    low: u8,
    high: u8,
}

#[fwyb]
#[requires(x != nil)]
#[modifies(set![x])]
#[ensures(unchanged(x, except = [low]))]
#[ensures(lc(x, except = [ordered]))]
pub unsafe fn widen(x: *mut Range) {
    unsafe { (*x).low = 0 }
}

#[fwyb]
#[requires(x != nil)]
#[modifies(set![x])]
#[ensures(unchanged(x, except = [high]))]
pub unsafe fn bad_widen(x: *mut Range) {
    unsafe { (*x).low = 0 }
}
