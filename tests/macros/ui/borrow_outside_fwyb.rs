use ids_runtime::prelude::*;

#[intrinsic]
#[invariant(small: self.len < 10)]
struct Counter {
    len: usize,
}

fn reset(counter: &mut Counter) -> usize {
    std::mem::take(&mut counter.len)
}

fn main() {}
