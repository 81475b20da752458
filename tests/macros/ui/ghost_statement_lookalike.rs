use ids_runtime::prelude::*;

macro_rules! check {
    ($condition:expr) => {
        assert!($condition)
    };
}

#[fwyb]
fn f(n: i32) {
    check!(n > 0);
}

fn main() {}
