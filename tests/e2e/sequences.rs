//! The list examples promise the order of their keys, so an edit that permutes them fails.

use std::fs;

use crate::harness::{Scratch, workspace};

/// Verifies `function` in an example before an edit, and expects it to fail at `clause` afterwards.
fn assert_edit_fails(example: &str, function: &str, (find, replace): (&str, &str), clause: &str) {
    let source =
        fs::read_to_string(workspace().join(format!("examples/src/{example}.rs"))).unwrap();
    // Only the clauses about the sequence are left to notice the order.
    let others = ["same_ends(result", "n.len == old(n.len) + old(other", "old(other.nodes).all("];
    let is_other = |line: &&str| others.iter().any(|other| line.contains(other));
    let source = source.lines().filter(|line| !is_other(line)).collect::<Vec<_>>().join("\n");
    assert_eq!(source.matches(find).count(), 1);

    let scratch = Scratch::library(&format!("permuted_{}", function.replace("::", "_")), &source);
    scratch.verify(&["--exact", function]).expect(0);
    scratch.write("src/lib.rs", source.replace(find, replace));
    let errors = scratch.verify(&["--exact", function]).expect(1).errors();
    assert!(errors[0].to_string().contains(clause), "{}", errors[0]);
}

#[test]
fn a_copy_in_reverse_fails() {
    let edit = ("insert_front(copy_all(", "insert_back(copy_all(");
    assert_edit_fails("linked_list", "copy_all", edit, ".items ==");
}

#[test]
fn appending_at_the_front_fails() {
    let edit = ("append(self.head, taken)", "append(taken, self.head)");
    assert_edit_fails("linked_list", "LinkedList::append", edit, ".items ==");
}

#[test]
fn a_removal_that_reverses_the_rest_fails() {
    let edit = ("delete_all(self.head, key)", "reverse(delete_all(self.head, key))");
    assert_edit_fails("linked_list", "LinkedList::remove_all", edit, "stays_in_order");
}

#[test]
fn pushing_at_the_wrong_end_of_an_arena_list_fails() {
    let edit = ("self.insert(value, self.tail, None)", "self.insert(value, None, self.head)");
    assert_edit_fails("arena_list", "ArenaList::push_back", edit, "old(self.");
}
