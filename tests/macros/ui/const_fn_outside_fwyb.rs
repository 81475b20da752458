use ids_runtime::prelude::*;

#[intrinsic]
#[invariant(small: self.len < 10)]
struct Counter {
    len: usize,
}

const fn len(counter: &Counter) -> usize {
    counter.len
}

fn main() {}
