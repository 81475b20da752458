//! The README's example is true.

use std::fs;

use crate::harness::{Scratch, workspace};

#[test]
fn the_example_verifies_and_fails_if_it_keeps_the_freed_node() {
    let readme = fs::read_to_string(workspace().join("README.md")).unwrap();
    let example = readme.split("```rust\n").nth(1).unwrap().split("```").next().unwrap();
    let scratch = Scratch::library("readme", example);
    assert_eq!(scratch.verify(&[]).expect(0).status("pop"), "verified");
    scratch.write("src/lib.rs", example.replace("self.top = top.next;", ""));
    assert_eq!(scratch.verify(&[]).expect(1).status("pop"), "failed");
}
