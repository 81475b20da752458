use ids_runtime::prelude::*;

#[intrinsic]
#[invariant(small: self.len < 10)]
struct Counter {
    len: usize,
}

fn reset(counter: &mut Counter) {
    let Counter { len, .. } = counter;
    *len = 99;
}

fn main() {}
