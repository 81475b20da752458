use ids_runtime::prelude::*;

#[intrinsic]
struct Node {
    #[link(0)]
    next: usize,
    #[ghost(inverse(nxt))]
    prev: Ptr<Node>,
    #[ghost(len + 1)]
    #[payload]
    len: Int,
}

fn main() {}
