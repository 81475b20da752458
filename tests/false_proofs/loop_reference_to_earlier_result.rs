//! A reference from an earlier round of a loop does not see the last round's result. `demo` panics.
#![allow(unused)]
use ids_runtime::prelude::*;

#[fwyb]
#[ensures(*result == if second { *b } else { *a })]
fn pick<'a>(second: bool, a: &'a i32, b: &'a i32) -> &'a i32 {
    if second { b } else { a }
}

#[fwyb]
pub fn demo() {
    let (a, b) = (1, 2);
    let mut previous = &b;
    let mut second = false;
    loop {
        let current = pick(second, &a, &b);
        if second {
            break;
        }
        previous = current;
        second = true;
    }
    assert!(*previous == 2);
}
