use ids_runtime::prelude::*;

#[intrinsic]
#[lc(self.next != self)]
#[lc(once: true)]
#[lc(once: true)]
struct Node {
    next: *mut Node,
}

fn main() {}
