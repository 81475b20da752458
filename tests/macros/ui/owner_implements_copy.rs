use ids_runtime::prelude::*;

#[intrinsic]
#[invariant(small: self.len < 10)]
struct Counter {
    len: usize,
}

impl Clone for Counter {
    fn clone(&self) -> Self {
        *self
    }
}

impl Copy for Counter {}

fn main() {}
