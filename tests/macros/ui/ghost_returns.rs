use ids_runtime::prelude::*;

#[fwyb]
fn f(n: i32) {
    ghost! { if n > 0 { return; } }
}

fn main() {}
