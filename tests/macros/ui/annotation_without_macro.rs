use ids_runtime::prelude::*;

#[ensures(result == n)]
fn f(n: i32) -> i32 {
    n
}

#[lc(positive: self.0 > 0)]
struct Node(i32);

fn main() {}
