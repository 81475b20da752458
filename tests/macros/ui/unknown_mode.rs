use ids_runtime::prelude::*;

#[fwyb(inlined)]
fn f() {}

#[fwyb(inline)]
#[ensures(true)]
fn g() {}

fn main() {}
