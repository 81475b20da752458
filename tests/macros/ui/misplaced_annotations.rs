use ids_runtime::prelude::*;

#[fwyb]
#[lc(positive: n > 0)]
fn f(n: i32) {
    #[invariant(n > 0)]
    let _k = n;
    #[ensures(n > 0)]
    for _ in 0..n {}
}

fn main() {}
