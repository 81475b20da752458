use ids_runtime::prelude::*;

#[fwyb]
fn f(n: Option<i32>) -> Option<i32> {
    ghost! { let value = n?; }
    n
}

fn main() {}
