use ids_runtime::prelude::*;

ghost! {
    fn lemma(n: Int) {}
}

#[fwyb]
fn f(n: i32) {
    let () = lemma(n);
}

fn main() {}
