//! A temporary of a condition is dropped before either branch runs.

use ids_runtime::prelude::*;

#[intrinsic]
struct Reset<'a>(&'a mut u8);

#[fwyb]
impl Reset<'_> {
    #[fwyb(inline)]
    fn is_set(&self) -> bool {
        *self.0 > 0
    }
}

impl Drop for Reset<'_> {
    #[fwyb(inline)]
    fn drop(&mut self) {
        *self.0 = 0;
    }
}

#[fwyb]
fn dropped_before_the_branch() {
    let mut flag = 1;
    if Reset(&mut flag).is_set() {
        assert!(flag == 0);
    } else {
        unreachable!();
    }
}

#[fwyb]
fn bad_dropped_after_the_branch() {
    let mut flag = 1;
    if Reset(&mut flag).is_set() {
        assert!(flag == 1);
    }
}

#[fwyb]
fn unsupported_in_a_scrutinee() {
    let mut flag = 1;
    if let true = Reset(&mut flag).is_set() {}
}
