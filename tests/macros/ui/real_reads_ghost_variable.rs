use ids_runtime::prelude::*;

#[fwyb]
fn f(n: i32) -> i32 {
    ghost! { let n = n + 1; }
    assert!(n > 0);
    n
}

fn main() {}
