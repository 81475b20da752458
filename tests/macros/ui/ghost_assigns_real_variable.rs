use ids_runtime::prelude::*;

#[fwyb]
fn f(n: i32, out: &mut i32) {
    ghost! {
        n = 1;
        *out += 1;
    }
}

fn main() {}
