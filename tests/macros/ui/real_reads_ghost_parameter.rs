use ids_runtime::prelude::*;

#[fwyb]
fn f(#[ghost] limit: Int) -> i32 {
    [1, 2].map(|k| k + limit)[0]
}

fn main() {}
