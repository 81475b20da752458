use ids_runtime::prelude::*;

#[requires(n > 0)]
#[fwyb]
fn f(n: i32) -> i32 {
    n
}

fn main() {}
