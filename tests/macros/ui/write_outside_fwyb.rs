use ids_runtime::prelude::*;

#[intrinsic]
#[lc(sorted: self.next != nil ==> self.key <= self.next.key)]
struct Node {
    key: i32,
    next: *mut Node,
    #[ghost]
    len: Int,
}

unsafe fn reset(node: *mut Node) {
    unsafe { (*node).key = 0 };
}

fn main() {}
