use ids_runtime::prelude::*;

#[fwyb]
fn f(n: i32) {
    let _next = ghost!(n + 1);
}

fn main() {}
