use ids_runtime::prelude::*;

#[fwyb]
fn f(n: i32) {
    'real: for _ in 0..n {
        ghost! { break; }
        ghost! { for k in set![n] { break 'real; } }
        continue 'real;
    }
}

fn main() {}
