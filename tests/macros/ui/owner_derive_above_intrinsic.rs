use ids_runtime::prelude::*;

#[derive(Clone)]
#[intrinsic]
#[invariant(small: self.len < 10)]
struct Counter {
    len: usize,
}

fn main() {}
