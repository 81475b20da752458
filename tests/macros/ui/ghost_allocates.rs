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
fn f(n: i32) {
    ghost! { let node = Box::into_raw(Box::new(Node { key: n, next: nil })); }
}

fn main() {}
