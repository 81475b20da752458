use ids_runtime::prelude::*;

#[intrinsic]
#[invariant(small: self.0 < 10)]
struct Counter(usize);

fn grow(counter: &mut Counter) {
    counter.0 += 1;
}

fn main() {}
