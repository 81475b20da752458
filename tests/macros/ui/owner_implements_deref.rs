use ids_runtime::prelude::*;

#[intrinsic]
#[invariant(small: self.len < 10)]
struct Counter {
    len: usize,
}

impl std::ops::Deref for Counter {
    type Target = usize;
    fn deref(&self) -> &usize {
        &self.len
    }
}

fn main() {}
