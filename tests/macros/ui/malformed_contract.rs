use ids_runtime::prelude::*;

#[fwyb]
#[requires]
#[requires(n >)]
#[requires(n = 0)]
#[ensures(n > 0, n < 9)]
#[ensures(n >>= 1)]
fn f(n: i32) -> i32 {
    n
}

fn main() {}
