//! The examples hold the paper's suite within its budget of annotations, and use memory soundly.

use std::env;
use std::process::Command;

use ids_tests::programs::Library;
use ids_tests::suite::{self, Parts, STRUCTURES};
use ids_verify::verdict::{PremiseKind, Status};

use crate::harness::{Outcome, text, workspace};

#[test]
fn the_42_methods_stay_within_their_budget_and_nothing_is_assumed() {
    let examples = Library::from_files(&suite::examples_root());
    let parts = Parts::of(&examples);
    assert_eq!(STRUCTURES.iter().map(|row| row.methods.len()).sum::<usize>(), 42);
    for row in &STRUCTURES {
        for method in row.methods {
            let entry = examples.entry(&format!("{}::{method}", row.module));
            assert!(entry.item.procedure.is_some(), "{} is not proved on its own", entry.name);
            assert!(entry.stats.contract > 0, "{} has no contract", entry.name);
        }
    }
    let total = suite::total(parts.structures.iter().flatten().map(|entry| entry.stats));
    assert!(total.ghost <= 540 && total.contract <= 400, "{total:?}");

    for entry in &examples.entries {
        let mut kinds = entry.item.premises.iter().map(|premise| premise.kind);
        let assumes = |kind| matches!(kind, PremiseKind::Trusted | PremiseKind::Assumption);
        assert!(entry.item.success != Status::Trusted && !kinds.any(assumes), "{}", entry.name);
    }
}

#[test]
fn the_tests_of_the_examples_are_clean_under_valgrind() {
    if Command::new("valgrind").arg("--version").output().is_err() {
        assert!(env::var("CI").as_deref() != Ok("true"), "valgrind is missing");
        return eprintln!("skipped: valgrind is missing");
    }
    let mut cargo = Command::new(env!("CARGO"));
    // The whole workspace gives dependencies the features that they were just built with.
    cargo.args(["test", "--workspace", "--lib", "--no-run", "--message-format", "json"]);
    // What cargo tells this test about its package would look like a change to build scripts.
    for (name, _) in env::vars() {
        if name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_") {
            cargo.env_remove(name);
        }
    }
    let built = Outcome::from(cargo.current_dir(workspace()).output().unwrap()).expect(0);
    let is_wanted = |event: &serde_json::Value| {
        event["target"]["name"] == "ids_examples" && event["executable"].is_string()
    };
    let binary = text(&built.events().into_iter().find(is_wanted).unwrap()["executable"]);

    let mut valgrind = Command::new("valgrind");
    valgrind.args(["--error-exitcode=99", "--leak-check=full"]);
    valgrind.args(["--errors-for-leak-kinds=definite,indirect", &binary]);
    if env::var_os("IDS_LONG").is_none() {
        valgrind.env("PROPTEST_CASES", "4");
    }
    let run = Outcome::from(valgrind.current_dir(workspace().join("examples")).output().unwrap());
    let run = run.expect(0);
    assert!(run.stderr.contains("ERROR SUMMARY: 0 errors"), "{run}");
    assert!(run.stdout.matches("... ok").count() >= STRUCTURES.len(), "{run}");
}
