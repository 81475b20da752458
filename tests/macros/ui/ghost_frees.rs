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
fn f(node: *mut Node) {
    ghost! { Box::from_raw(node); }
}

fn main() {}
