//! What shapes do that one crate of verdicts cannot show.

use crate::harness::{PRELUDE, Scratch};

/// A `spec!` function is known in the whole crate, so it has a crate of its own.
#[test]
fn a_function_of_the_user_hides_a_shape() {
    let source = "
        spec! { fn list(a: Int, b: Int) -> Int { a + b } }

        #[fwyb]
        #[ensures(result == list(ring, 1))]
        pub fn successor(ring: u8) -> u16 {
            ring as u16 + 1
        }";
    Scratch::library("hidden_shape", &format!("{PRELUDE}{source}")).verify(&[]).expect(0);
}

#[test]
fn explain_prints_the_clauses_that_errors_name() {
    let scratch = Scratch::new("explained_shapes");
    for shape in ["list", "ring"] {
        let page = scratch.run(&["--explain", shape]).expect(0).stdout;
        for clause in ["ends:", "live:", "back:", "order:"] {
            assert!(page.contains(clause), "{page}");
        }
    }
    let page = scratch.run(&["--explain", "forest"]).expect(0).stdout;
    assert!(["live:", "closed:", "ends:"].iter().all(|clause| page.contains(clause)), "{page}");
}

#[test]
fn errors_about_links_behind_an_alias_name_the_marker() {
    let source = "
        #[intrinsic] type Link = Option<std::ptr::NonNull<Node>>;
        #[intrinsic] struct Node { next: Link }
        #[intrinsic] #[owns(list(self.head, next))] struct List { head: Link }

        #[fwyb]
        fn new() -> *mut Node { Box::into_raw(Box::new(Node { next: None })) }";
    let scratch = Scratch::new("aliased_links");
    scratch.write("src/lib.rs", format!("{PRELUDE}{source}"));
    let errors = scratch.verify(&[]).errors();
    assert_eq!(errors.len(), 2, "{errors:?}");
    for error in errors {
        assert!(error.to_string().contains("declare it with `#[intrinsic(node)]`"), "{error}");
    }
}
