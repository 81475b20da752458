//! An arena of slots without a size can have `usize::MAX` of them. It fails in a release build.
use ids_runtime::prelude::*;

#[intrinsic]
#[derive(Clone)]
pub struct Slot<T> {
    #[payload]
    item: T,
}

#[intrinsic]
pub struct Slots<T> {
    #[arena]
    all: Vec<Slot<T>>,
}

#[fwyb]
pub fn count<T: Clone>(item: T, n: usize) -> usize {
    let slots = Slots { all: vec![Slot { item }; n] };
    assert!(n <= isize::MAX as usize);
    slots.all.len()
}

pub fn demo() {
    count((), usize::MAX);
}
