//! An error in a type is reported once, and the items that use the type are skipped.

use std::process::Command;

use crate::harness::{Outcome, Scratch, text};

const COUNTED: &str = include_str!("type_errors/counted_links.rs");
const MISSPELT: &str = include_str!("type_errors/misspelt_fields.rs");

fn messages(outcome: &Outcome) -> Vec<String> {
    outcome.errors().iter().map(|error| text(&error["message"])).collect()
}

#[test]
fn counted_links_build_and_are_refused_once() {
    let is_clause = |line: &&str| line.starts_with("#[lc") || line.starts_with("#[invariant");
    let bare: Vec<&str> = COUNTED.lines().filter(|line| !is_clause(line)).collect();
    for source in [COUNTED, &bare.join("\n")] {
        let scratch = Scratch::library("counted_links", source);
        let mut build = Command::new(env!("CARGO"));
        scratch.prepare(build.arg("check"));
        assert!(build.output().unwrap().status.success());

        let outcome = scratch.verify(&[]).expect(1);
        let messages = messages(&outcome);
        assert!(matches!(&messages[..], [only] if only.contains("Rc<RefCell<_>>")), "{outcome}");
        assert_eq!(outcome.status("push_back"), "unsupported");
    }
}

#[test]
fn each_misspelt_field_is_reported_once() {
    let source =
        MISSPELT.replace("struct Node<T> {", "#[lc(low: self.idnex >= 0)]\nstruct Node<T> {");
    let scratch = Scratch::library("misspelt_fields", &source);
    let outcome = scratch.verify(&[]).expect(1);
    for typo in ["`nxet`", "`idnex`"] {
        let count = messages(&outcome).iter().filter(|it| it.contains(typo)).count();
        assert_eq!(count, 1, "{outcome}");
    }
    assert_eq!(outcome.status("Node"), "failed");
    assert_eq!(outcome.status("push"), "unsupported");
}
