use ids_runtime::prelude::*;

spec! {
    fn small(n: Int) -> bool { n < 10 }
}

#[fwyb]
fn f(n: i32) -> bool {
    small(n)
}

fn main() {}
