use ids_runtime::prelude::*;

fn f(_x: i32) {
    fix!(_x);
    assert_lc!(_x);
    infer_lc!(_x);
    check!(_x > 0);
    assume!(_x > 0);
}

fn main() {}
