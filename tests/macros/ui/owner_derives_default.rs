use ids_runtime::prelude::*;

#[intrinsic]
#[invariant(small: self.len < 10)]
#[derive(Clone, Default)]
struct Counter {
    len: usize,
}

fn main() {}
