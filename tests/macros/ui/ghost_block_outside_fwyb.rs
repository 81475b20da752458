use ids_runtime::prelude::*;

fn f(_n: i32) {
    ghost! { let k = _n; }
}

fn main() {}
