use ids_runtime::prelude::*;

#[intrinsic]
#[lc(positive: self.key > 0)]
#[invariant(small: self.key < 9)]
struct Both {
    key: i32,
}

fn main() {}
