use ids_runtime::prelude::*;

#[fwyb]
fn f(n: i32) {
    for _ in 0..n {
        ghost! { continue; }
    }
}

fn main() {}
