use ids_runtime::prelude::*;

#[intrinsic]
#[invariant(small: self.len < 10)]
struct Counter {
    len: usize,
}

#[fwyb(trusted)]
fn f(counter: &mut Counter) {
    fn inner(counter: &mut Counter) {
        counter.len = 99;
    }
    inner(counter);
}

fn main() {}
