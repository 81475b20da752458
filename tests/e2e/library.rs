//! Classic mistakes, made in the source of the library-style examples. Each must fail, in the
//! function that makes it and for its own reason.

use std::fs;

use crate::harness::{Scratch, text, workspace};

#[test]
fn freeing_a_cache_entry_that_is_still_linked_fails() {
    let edit = (
        "self.map.remove(key)?;\n        self.detach(entry);",
        "self.map.remove(key)?;\n        ghost! { self.ring -= set![entry]; }",
    );
    assert_fails("still_linked", "lru_cache", "LruCache::remove", edit, "`forward`");
}

#[test]
fn freeing_a_cache_entry_that_is_still_in_the_map_fails() {
    let edit = ("self.map.remove(key)?", "*self.map.get(key)?");
    assert_fails("still_mapped", "lru_cache", "LruCache::remove", edit, "`map_in_ring`");
}

#[test]
fn an_append_below_a_descendant_fails() {
    let edit = ("self.is_within(parent, id)", "parent == id");
    assert_fails("own_ancestor", "arena_tree", "Forest::append", edit, "may_move");
}

#[test]
fn a_graft_that_allows_a_descendant_as_the_parent_fails() {
    let edit = (
        "#[requires(may_move(self, id, parent))]",
        "#[requires(id != parent && max(id, parent) < self.nodes.len())]",
    );
    assert_fails("own_ancestor_allowed", "arena_tree", "Forest::graft", edit, "`acyclic`");
}

#[test]
fn a_slot_that_misses_the_free_list_fails() {
    let edit = ("self.free.replace(index)", "None");
    assert_fails("lost_slot", "arena_list", "ArenaList::remove", edit, "`all_counted`");
}

#[test]
fn an_append_that_leaves_the_other_deque_its_tail_fails() {
    let edit = ("other.tail.take()", "other.tail");
    assert_fails("shared_tail", "deque", "Deque::append", edit, "`empty`");
}

#[track_caller]
fn assert_fails(case: &str, example: &str, function: &str, edit: (&str, &str), reason: &str) {
    let path = workspace().join(format!("examples/src/{example}.rs"));
    let (source, (find, replace)) = (fs::read_to_string(path).unwrap(), edit);
    assert_eq!(source.matches(find).count(), 1, "`{find}` must stand once in the example");
    let scratch = Scratch::library(case, &source.replace(find, replace));
    let outcome = scratch.verify(&[function]).expect(1);
    assert_eq!(outcome.status(function), "failed", "{outcome}");
    let gives_reason =
        outcome.errors().iter().any(|error| text(&error["rendered"]).contains(reason));
    assert!(gives_reason, "no error names {reason}\n{outcome}");
}
