use ids_runtime::prelude::*;

#[intrinsic]
#[invariant(small: self.len < 10)]
struct Counter {
    len: usize,
}

fn twin(counter: &Counter) -> Counter {
    Counter { ..*counter }
}

fn main() {}
