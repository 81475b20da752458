use ids_runtime::prelude::*;

#[fwyb]
fn f(n: i32) {
    ghost! { while n > 0 {} }
    ghost! { loop {} }
}

fn main() {}
