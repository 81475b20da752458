//! As a statement, the body of this macro is a block and then a closure, which never runs.
use ids_runtime::prelude::*;
#[fwyb]
macro_rules! set_five {
    ($n:expr) => {{
        Default::default()
    }
    || {
        $n = 5;
        true
    }};
}
#[fwyb]
#[ensures(result == 5)]
pub fn five() -> i32 {
    let mut c = 0;
    set_five!(c);
    c
}
pub fn demo() {
    assert_eq!(five(), 5);
}
