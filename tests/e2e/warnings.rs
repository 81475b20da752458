//! The programs of `tests/warnings`. Every item verifies. Those named `warns_*` have an entry of
//! kind `unwinding`, those named `leaks_*` in `leaks.rs` one of kind `leak`, and no other has either.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use crate::harness::{Outcome, PRELUDE, Scratch, text, workspace};

fn program(file: &str) -> String {
    fs::read_to_string(workspace().join("tests/warnings").join(file)).unwrap()
}

fn short(item: &str) -> String {
    item.rsplit("::").next().unwrap().to_owned()
}

fn listed(outcome: &Outcome, kind: &str) -> BTreeSet<String> {
    let summary = outcome.events().pop().unwrap();
    let entries = summary["rests_on"].as_array().unwrap().iter().filter(|it| it["kind"] == kind);
    entries.map(|it| short(&text(&it["item"]))).collect()
}

fn with_status(outcome: &Outcome, wanted: &str) -> BTreeSet<String> {
    let statuses = outcome.statuses().into_iter().filter(|(_, status)| status == wanted);
    statuses.map(|(item, _)| short(&item)).collect()
}

/// Checks which items are warned of: at first, from the cache, and where the kind is denied.
fn check_warnings(scratch: &Scratch, kind: &str, prefix: &str) {
    let outcome = scratch.verify(&[]).expect(0);
    let items = outcome.items().into_iter().map(|item| short(&item));
    let wanted: BTreeSet<String> = items.filter(|name| name.starts_with(prefix)).collect();
    let found = listed(&outcome, kind);
    assert!(found == wanted, "{:?}\n{outcome}", &found ^ &wanted);
    assert!(outcome.errors().is_empty(), "{outcome}");
    assert!(outcome.stdout.contains(r#""level":"warning""#), "{outcome}");

    let denied = scratch.verify(&["--deny", kind]).expect(1);
    assert_eq!(listed(&denied, kind), wanted);
    assert_eq!(with_status(&denied, "failed"), wanted);
    let solved = denied.solved().into_iter().collect::<BTreeSet<_>>();
    let unproved = [
        wanted,
        with_status(&denied, "inline"),
        with_status(&denied, "trusted"),
        listed(&denied, "leak"),
    ];
    let unproved = unproved.into_iter().flatten().collect();
    assert!(solved.is_subset(&unproved), "{solved:?}");
}

#[test]
fn a_method_is_warned_of_exactly_if_a_panic_breaks_its_list() {
    let scratch = Scratch::library("warnings", "#![allow(unused)]\npub mod unwinding;\n");
    for file in ["unwinding.rs", "unwinding/attacks.rs", "unwinding/others.rs"] {
        scratch.write(&format!("src/{file}"), program(file));
    }
    check_warnings(&scratch, "unwinding", "warns_");

    let source = program("unwinding/attacks.rs");
    let methods = source.lines().filter(|line| line.ends_with("t: T, u: T) {"));
    let names = methods.filter_map(|line| line.trim().strip_prefix("pub fn ")?.split('(').next());
    let names: Vec<&str> = names.collect();
    let attacks: Vec<_> = names.iter().map(|it| format!("attack({it:?}, List::{it});")).collect();
    scratch.write("src/main.rs", program("driver.txt").replace("ATTACKS", &attacks.join("\n")));
    let mut cargo = Command::new(env!("CARGO"));
    scratch.prepare(cargo.args(["run", "--quiet"]));
    let run = Outcome::from(cargo.output().unwrap()).expect(0);
    let warned: Vec<&str> = names.into_iter().filter(|it| it.starts_with("warns_")).collect();
    assert!(warned.len() >= 30);
    assert_eq!(run.stdout.lines().collect::<Vec<_>>(), warned);
}

#[test]
fn each_construct_that_runs_foreign_code_is_followed() {
    let scratch = Scratch::library("unwinding_constructs", &program("constructs.rs"));
    check_warnings(&scratch, "unwinding", "warns_");
}

#[test]
fn a_lost_node_is_a_warning() {
    let scratch = Scratch::library("leaks", &program("leaks.rs"));
    check_warnings(&scratch, "leak", "leaks_");
    assert_eq!(scratch.verify(&[]).events().pop().unwrap()["safe_api_proved"], true);
}

#[test]
fn a_lost_value_is_a_warning_and_so_is_a_panic_while_a_field_is_empty() {
    for name in ["lost_values", "manually_drop"] {
        check_listed(name, &[("leak", "leaks_"), ("unwinding", "warns_")]);
    }
}

#[test]
fn a_move_that_may_leave_a_reference_behind_is_listed() {
    check_listed("untraced_borrows", &[("maybe-uninit", "listed_")]);
}

#[test]
fn a_manually_drop_that_no_specification_speaks_of_is_opaque() {
    check_listed("opaque_manually_drop", &[("unannotated-call", "listed_"), ("leak", "leaks_")]);
}

/// Checks that a program verifies, and that each kind lists just the items with its prefix.
fn check_listed(name: &str, kinds: &[(&str, &str)]) {
    let outcome = Scratch::library(name, &program(&format!("{name}.rs"))).verify(&[]).expect(0);
    for &(kind, prefix) in kinds {
        let items = outcome.items().into_iter().map(|item| short(&item));
        let wanted: BTreeSet<String> = items.filter(|name| name.starts_with(prefix)).collect();
        assert_eq!(listed(&outcome, kind), wanted, "{outcome}");
    }
}

#[test]
fn a_panic_is_followed_out_of_loops_and_consumers() {
    let scratch = Scratch::library("unwinding_loops", &program("unwinding/iteration.rs"));
    check_warnings(&scratch, "unwinding", "warns_");
}

#[test]
fn a_panic_among_boxed_nodes_is_followed() {
    let scratch = Scratch::library("unwinding_boxes", &program("unwinding/boxes.rs"));
    check_warnings(&scratch, "unwinding", "warns_");
}

#[test]
fn a_warning_shows_the_path_of_the_panic() {
    let source = crate::acceptance::program("pop_unwind.rs");
    let early = "entry.key.assume_init_drop(); (*entry.prev).next = entry.next;";
    let scratch = Scratch::library("unwinding_heap", &source);
    let outcome = scratch.verify(&[]).expect(0);
    assert!(listed(&outcome, "unwinding").is_empty() && listed(&outcome, "leak").is_empty());
    scratch.write("src/lib.rs", source.replace("(*entry.prev).next = entry.next;", early));
    let shown = scratch.run(&["evict"]).expect(0);
    assert!(
        shown.stderr.contains("warning: `unwinding_heap::Recency::evict` may break"),
        "{shown}"
    );
    assert!(shown.stderr.contains("a drop of `K` panics"), "{shown}");
}

#[test]
fn a_path_that_the_solver_cannot_decide_is_listed() {
    let source = "use ids_runtime::prelude::*;
        #[intrinsic]
        #[invariant(even: self.low + self.high == 10)]
        pub struct Split { low: u8, high: u8 }
        #[fwyb]
        pub fn swap<T>(split: &mut Split, value: T) {
            std::mem::swap(&mut split.low, &mut split.high);
            drop(value);
            std::mem::swap(&mut split.low, &mut split.high);
        }";
    let scratch = Scratch::library("unwinding_limit", source);
    assert!(listed(&scratch.verify(&[]).expect(0), "unwinding").is_empty());
    let starved = scratch.verify(&["swap", "--limit", "1"]).expect(0);
    assert!(listed(&starved, "unwinding").contains("swap"), "{starved}");
}

#[test]
fn a_misplaced_panics_does_not_build() {
    let cases = [
        ("#[fwyb(may_panic)] #[panics(true)] fn f() {}", "remove one"),
        ("#[fwyb(inline)] #[panics(true)] fn f() {}", "has no contract"),
        ("ghost! { #[panics(true)] fn f() {} }", "nor a ghost function"),
        ("struct S; #[fwyb] impl Drop for S { #[panics(true)] fn drop(&mut self) {} }", "neither"),
        ("#[panics(true)] fn f() {}", "#[fwyb]"),
    ];
    let scratch = Scratch::new("misplaced_panics");
    for (item, words) in cases {
        scratch.write("src/lib.rs", format!("{PRELUDE}{item}"));
        let outcome = scratch.run(&[]).expect(4);
        assert!(outcome.stderr.contains(words), "{outcome}");
    }
}

#[test]
fn a_field_that_is_dropped_before_its_variable_is_forgotten_may_be_dropped_twice() {
    let source = "use ids_runtime::prelude::*;
        #[fwyb]
        pub fn dismantle<T>(mut pair: (Vec<T>, u8)) {
            unsafe { std::ptr::drop_in_place(&mut pair.0) };
            std::mem::forget(pair);
        }";
    let outcome = Scratch::library("dropped_before_forget", source).verify(&["--strict"]).expect(1);
    assert!(outcome.stdout.contains("dropped again with its variable"), "{outcome}");
}
