//! Library-style code: classic mistakes made in the examples, each of which must fail in the
//! function that makes it, and what a proof with panics rests on.

use std::fs;

use crate::harness::{Scratch, text, workspace};

/// A broken node or an invalid owner. Where several clauses are false, z3's heap picks one.
const INVALID: &[&str] = &["IDS01", "IDS06"];

#[test]
fn freeing_a_cache_entry_that_is_still_linked_fails() {
    let edit = (
        "self.map.remove(key)?;\n        self.detach(entry);",
        "self.map.remove(key)?;\n        ghost! { self.ring -= set![entry]; }",
    );
    assert_fails("still_linked", "lru_cache", "LruCache::remove", edit, INVALID);
}

#[test]
fn freeing_a_cache_entry_that_is_still_in_the_map_fails() {
    let edit = ("self.map.remove(key)?", "*self.map.get(key)?");
    assert_fails("still_mapped", "lru_cache", "LruCache::remove", edit, INVALID);
}

#[test]
fn an_append_below_a_descendant_fails() {
    let edit = ("|| self.is_within(parent, id)", "|| parent == id");
    assert_fails("own_ancestor", "arena_tree", "Forest::append", edit, &["IDS12"]);
}

#[test]
fn a_graft_that_allows_a_descendant_as_the_parent_fails() {
    let edit = ("assert!(!self.is_within(parent, id),", "assert!(id != parent,");
    assert_fails("own_ancestor_allowed", "arena_tree", "Forest::graft", edit, &["IDS01"]);
}

#[test]
fn a_slot_that_misses_the_free_list_fails() {
    let edit = ("self.free.replace(index)", "None");
    assert_fails("lost_slot", "arena_list", "ArenaList::remove", edit, INVALID);
}

#[test]
fn an_append_that_leaves_the_other_deque_its_tail_fails() {
    let edit = ("other.tail.take()", "other.tail");
    assert_fails("shared_tail", "deque", "Deque::append", edit, INVALID);
}

#[track_caller]
fn assert_fails(case: &str, example: &str, function: &str, edit: (&str, &str), codes: &[&str]) {
    let path = workspace().join(format!("examples/src/{example}.rs"));
    let (source, (find, replace)) = (fs::read_to_string(path).unwrap(), edit);
    assert_eq!(source.matches(find).count(), 1, "`{find}` must stand once in the example");
    let scratch = Scratch::library(case, &source.replace(find, replace));
    let outcome = scratch.verify(&[function]).expect(1);
    assert_eq!(outcome.status(function), "failed", "{outcome}");
    let is_expected =
        |error: &serde_json::Value| codes.contains(&text(&error["code"]["code"]).as_str());
    assert!(outcome.errors().iter().any(is_expected), "no error of {codes:?}\n{outcome}");
}

#[test]
fn only_a_formatted_panic_message_counts_as_unannotated_code() {
    let source = "
        #[ids_runtime::fwyb(may_panic)]
        pub fn plain(n: Option<u8>) { assert!(n.expect(\"none\") > 0, \"zero\") }
        #[ids_runtime::fwyb(may_panic)]
        pub fn formatted<T: std::fmt::Debug>(value: T) { panic!(\"{:?}\", value) }";
    let outcome = Scratch::library("panic_messages", source).run(&[]).expect(0);
    assert!(outcome.stdout.contains("formatted: a panic's message"), "{outcome}");
    assert!(!outcome.stdout.contains("plain: a panic's message"), "{outcome}");
}
