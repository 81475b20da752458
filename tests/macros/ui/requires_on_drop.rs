use ids_runtime::prelude::*;

#[intrinsic]
#[invariant(small: self.len < 10)]
struct Counter {
    len: usize,
}

impl Drop for Counter {
    #[fwyb]
    #[requires(self.len == 0)]
    fn drop(&mut self) {}
}

fn main() {}
