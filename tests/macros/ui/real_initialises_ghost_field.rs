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
fn leaf() -> Node {
    Node { key: 0, next: std::ptr::null_mut(), len: 1 }
}

fn main() {}
