use ids_runtime::prelude::*;

#[fwyb]
fn f(#[ghost] depth: Int, n: i32) {
    if n > 0 {
        f(ghost!(depth), n - 1);
    }
}

fn main() {}
