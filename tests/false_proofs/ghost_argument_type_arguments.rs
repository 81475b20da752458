//! An `Option<Real>` is no `Option<Int>`. `demo` panics.
#![allow(unused)]
use ids_runtime::prelude::*;

ghost! {
    #[ensures(p.is_some() ==> p.unwrap() <= 0 || p.unwrap() >= 1)]
    fn discrete(p: Option<Int>) {}
}

#[fwyb]
pub fn demo() {
    ghost! { let half: Option<Real> = Some(0.5); discrete(half); }
    panic!("reached");
}
