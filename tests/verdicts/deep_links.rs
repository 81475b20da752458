//! A link ties two node types together, however deep in a field it lies.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;

#[intrinsic]
#[lc(any: true)]
pub struct Target {
    key: i32,
}

#[intrinsic]
pub struct Twice<T> {
    it: ((T,),),
}

#[intrinsic]
#[lc(positive: self.link.it.0.0.it.0.0.it.0.0.key > 0)]
pub struct Source {
    link: Twice<Twice<Twice<*mut Target>>>,
}

#[fwyb]
#[requires(target != nil)]
#[modifies(set![target])]
unsafe fn keeps_the_source(target: *mut Target) {
    (*target).key = 1;
}

#[fwyb]
#[requires(target != nil)]
#[modifies(set![target])]
unsafe fn bad_breaks_the_source(target: *mut Target) {
    (*target).key = 0;
}
