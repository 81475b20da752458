use ids_runtime::prelude::*;

#[intrinsic]
#[invariant(small: self.len < 10)]
struct Counter {
    len: usize,
}

fn large() -> Counter {
    Counter { len: 99 }
}

fn main() {}
