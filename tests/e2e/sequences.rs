//! The list examples promise the order of their keys, so an edit that permutes them fails.

use std::fs;

use crate::harness::{Scratch, workspace};

/// Verifies `function` in the example `linked_list`, before and after an edit.
fn assert_edit_fails(function: &str, (find, replace): (&str, &str)) {
    let source = fs::read_to_string(workspace().join("examples/src/linked_list.rs")).unwrap();
    // Only the clauses about the sequence are left to notice the order.
    let others = ["same_ends(result", "n.len == old(n.len) + old(other", "old(other.nodes).all("];
    let is_other = |line: &&str| others.iter().any(|other| line.contains(other));
    let source = source.lines().filter(|line| !is_other(line)).collect::<Vec<_>>().join("\n");
    assert_eq!(source.matches(find).count(), 1);

    let scratch = Scratch::library(&format!("permuted_{}", function.len()), &source);
    scratch.verify(&["--exact", function]).expect(0);
    scratch.write("src/lib.rs", source.replace(find, replace));
    let errors = scratch.verify(&["--exact", function]).expect(1).errors();
    assert!(errors[0].to_string().contains(".items =="), "{}", errors[0]);
}

#[test]
fn a_copy_in_reverse_fails() {
    assert_edit_fails("copy_all", ("insert_front(copy_all(", "insert_back(copy_all("));
}

#[test]
fn appending_at_the_front_fails() {
    let edit = ("append(self.head, taken)", "append(taken, self.head)");
    assert_edit_fails("LinkedList::append", edit);
}
