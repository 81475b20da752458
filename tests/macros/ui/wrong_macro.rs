use ids_runtime::prelude::*;

#[fwyb]
struct Node;

#[intrinsic]
fn f() {}

fn main() {}
