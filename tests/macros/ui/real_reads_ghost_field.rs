use ids_runtime::prelude::*;

#[intrinsic]
#[lc(sorted: self.next != nil ==> self.key <= self.next.key)]
struct Node {
    key: i32,
    next: *mut Node,
    #[ghost]
    len: Int,
}

#[fwyb]
fn is_long(node: &Node) -> bool {
    node.len > 3
}

fn main() {}
