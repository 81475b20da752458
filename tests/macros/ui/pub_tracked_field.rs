use ids_runtime::prelude::*;

#[intrinsic]
pub struct Node {
    pub next: *mut Node,
    #[payload]
    pub value: i32,
}

fn main() {}
