use ids_runtime::prelude::*;

#[intrinsic]
#[owns(set![self.head])]
#[derive(Debug, Clone)]
struct List {
    head: *mut u8,
}

fn main() {}
