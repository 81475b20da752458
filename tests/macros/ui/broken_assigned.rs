use ids_runtime::prelude::*;

#[fwyb]
fn f(n: i32) {
    ghost! { broken() = set![]; }
    ghost! { broken() -= set![n]; }
}

fn main() {}
