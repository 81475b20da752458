//! The programs of `tests/advice` fail in ways that are hard to explain. Each message must lead to
//! the cure.

use std::fs;

use crate::harness::{Outcome, Scratch, text, workspace};

fn scratch(case: &str) -> Scratch {
    let source = fs::read_to_string(workspace().join(format!("tests/advice/{case}.rs"))).unwrap();
    Scratch::library(&format!("advice_{case}"), &source)
}

/// The first case, or under `IDS_LONG` all of them.
fn sample<T>(cases: &[T]) -> &[T] {
    if std::env::var_os("IDS_LONG").is_some() { cases } else { &cases[..1] }
}

fn rendered(outcome: &Outcome) -> String {
    outcome.errors().iter().map(|error| text(&error["rendered"])).collect()
}

#[track_caller]
fn assert_says(outcome: &Outcome, parts: &[&str]) {
    let said = rendered(outcome);
    assert!(parts.iter().all(|part| said.contains(part)), "{said}");
}

/// The error suggests `line`, and `merge` verifies with it.
fn assert_cured_by(case: &str, line: &str) {
    let scratch = scratch(case);
    let outcome = scratch.verify(&["--exact", "merge"]).expect(1);
    assert_says(&outcome, &[line]);
    assert!(!rendered(&outcome).contains("not tried"), "{outcome}");
    let source = fs::read_to_string(scratch.root.join("src/lib.rs")).unwrap();
    scratch.write(
        "src/lib.rs",
        source.replace("unsafe fn merge", &format!("{line}\nunsafe fn merge")),
    );
    scratch.verify(&["--exact", "merge"]).expect(0);
}

#[test]
fn a_fix_that_would_fail_gives_way_to_a_bound_on_the_broken_nodes() {
    let line = "#[ensures(broken().is_subset(old(set![a.parent, b.parent])))]";
    assert_cured_by("wrong_hint_fix", line);
}

#[test]
fn a_modifies_that_is_too_small_gives_way_to_the_sets_of_the_arguments() {
    assert_cured_by("wrong_hint_modifies", "#[modifies(a.nodes | b.nodes)]");
}

#[test]
fn a_line_that_only_trades_errors_is_no_quick_fix() {
    let source = "use ids_runtime::prelude::*;
        #[intrinsic]
        #[lc(any: self.key >= 0)]
        pub struct Node { key: u8, next: *mut Node }
        #[fwyb]
        #[requires(x != nil)]
        pub unsafe fn raise(x: *mut Node) {
            unsafe { (*x).key = 0; }
            assert!(x.is_null());
        }";
    let outcome = Scratch::library("advice_trades", source).verify(&[]).expect(1);
    assert_says(
        &outcome,
        &["`#[modifies(set![x])]`, which removes this error but leads to another"],
    );
    assert!(!outcome.stdout.contains("MachineApplicable"), "{outcome}");
}

#[test]
fn an_unknown_value_is_blamed_on_the_call_that_made_it() {
    let outcome = scratch("wrong_blame_clone").verify(&["Queue::clone"]).expect(1);
    assert_says(&outcome, &["`clone` has no contract, so it may return anything"]);
    assert!(!rendered(&outcome).contains("contract of `push`"), "{outcome}");
}

#[test]
fn a_failure_without_a_heap_says_how_far_the_search_went() {
    let outcome = scratch("no_heap_stack").verify(&["reverse"]).expect(1);
    assert_says(&outcome, &["no heap of up to", "takes induction"]);
    assert!(!rendered(&outcome).contains("if the loop cannot"), "{outcome}");
}

#[test]
fn a_clause_over_nodes_is_named_as_the_cause() {
    for &(case, function) in sample(&[("no_heap_leftist", "pop_min"), ("no_heap_splay", "insert")])
    {
        let outcome = scratch(case).verify(&[function]).expect(1);
        assert_says(&outcome, &["no heap of up to", "move it to the owner"]);
    }
}

#[test]
fn a_costly_clause_is_named_and_a_failed_bound_shows_its_values() {
    for case in ["slow_leftist", "undecided_leftist"] {
        let outcome = scratch(case).verify(&["--exact", "merge", "--limit", "1000000"]);
        assert_says(&outcome, &["of a set of keys"]);
    }
    let outcome = scratch("undecided_leftist").verify(&["pop_min"]).expect(1);
    assert_says(&outcome, &["a.size + b.size = ", "too large to show"]);
}

#[test]
fn what_inference_finds_needs_no_advice() {
    for case in sample(&["wrong_hint_loop", "heap_hides_the_cause"]) {
        scratch(case).verify(&[]).expect(0);
    }
}
